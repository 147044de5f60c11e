// A campaign of Z-method runs: the same number at each initial temperature.
#include <fmt/format.h>

#include <algorithm>

#include "z_method/campaign_result.hpp"
#include "z_method/protocol.hpp"

namespace zmelt {
namespace {

class Ensemble final : public Stage {
 public:
  explicit Ensemble(const Settings& settings)
      : settings_(settings),
        temperatures_K_(settings.numbers("initial_temperatures_K")),
        runs_(settings.integer("runs")) {
    std::ranges::sort(temperatures_K_);
    if (total_runs() > z_method::most_runs) {
      settings.fail("runs", fmt::format("{} runs at each of {} temperatures pass the limit of {}",
                                        runs_, temperatures_K_.size(), z_method::most_runs));
    }
  }

  void prepare(const StageSetup& setup) override {
    protocol_.emplace(settings_, setup, static_cast<double>(total_runs()));
  }
  const RunSource* run_source() const override { return &protocol_.value(); }

  std::optional<Cost> estimate_cost() const override {
    const Cost one = protocol_->time_one_run(temperatures_K_[temperatures_K_.size() / 2]);
    const auto total = static_cast<double>(total_runs());
    return Cost{one.least_s * total, one.most_s * total};
  }

  StageResult run(StageContext& context) override {
    // Index by index, so that a partial campaign covers every temperature. Within an index the
    // cold, long runs come first, so that the campaign ends on short ones.
    std::vector<RunKey> keys;
    keys.reserve(static_cast<std::size_t>(total_runs()));
    for (std::int64_t index = 0; index < runs_; ++index) {
      for (const double temperature_K : temperatures_K_) {
        keys.push_back({temperature_K, index});
      }
    }
    return z_method::campaign_result(context.simulate(keys), runs::FewMelts::warn);
  }

 private:
  std::int64_t total_runs() const {
    return runs_ * static_cast<std::int64_t>(temperatures_K_.size());
  }

  Settings settings_;
  std::vector<double> temperatures_K_;
  std::int64_t runs_;
  std::optional<z_method::Protocol> protocol_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  std::vector<Setting> settings = z_method::protocol_settings();
  settings.insert(settings.begin(), {setting::series("initial_temperatures_K",
                                                     "The temperatures T₀ that runs start at.")
                                         .in("K")
                                         .above(0),
                                     setting::integer("runs", "How many runs at each temperature.")
                                         .at_least(1)
                                         .at_most(z_method::most_runs)});
  Declaration& ensemble = registry.add<Ensemble>(
      "ensemble", "Simulates Z-method runs, and times each melt.", std::move(settings));
  ensemble.product = "runs";
  ensemble.needs_system = true;
}
