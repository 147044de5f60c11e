// A detector for scripts/validate-detectors. It saves each simulated run as a user's trace, under a
// comment with what the detectors that can see the structure factor made of it.
#include <atomic>
#include <fstream>

#include "zmelt/detector.hpp"

namespace zmelt {
namespace {

class Recorder final : public Detector {
 public:
  explicit Recorder(const Settings& settings)
      : folder_(settings.text("folder")),
        step_(settings.create<Detector>("first")),
        order_(settings.create<Detector>("second")) {}

  Detection detect(const Trace& trace) const override {
    const Detection found = step_->detect(trace);
    std::ofstream file(folder_ + "/" + std::to_string(count_++) + ".csv");
    file << "# " << found.waiting_time_ps << ' ' << order_->detect(trace).waiting_time_ps
         << "\ntime_ps,temperature_K,order\n";
    // How long a run goes on after its window would give the verdict away.
    for (std::size_t i = 0; i < trace.time_ps.size() && trace.time_ps[i] < trace.window_ps + 1e-9;
         ++i) {
      file << trace.time_ps[i] << ',' << trace.temperature_K[i] << ',' << trace.order[i] << '\n';
    }
    if (!file.flush()) {
      throw Error("cannot write to " + folder_);
    }
    return found;
  }

 private:
  std::string folder_;
  std::shared_ptr<const Detector> step_;
  std::shared_ptr<const Detector> order_;
  mutable std::atomic<int> count_ = 0;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<Recorder>(
      "recorder", "Saves each trace with two detectors' waiting times.",
      {setting::text("folder", "Where the traces go."),
       setting::plugin("first", "Gives the verdict.", Detector::kind).by_default("step"),
       setting::plugin("second", "Is compared.", Detector::kind).by_default("order-parameter")});
}
