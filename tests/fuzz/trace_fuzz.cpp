// Links: zmelt_traces zmelt_step_fit
#include "fuzz.hpp"
#include "step_fit/step_fit.hpp"
#include "traces/grouping.hpp"

namespace zmelt::fuzz {
namespace {

/// Checks what a reader promises every detector.
class Inspector final : public Detector {
 public:
  Detection detect(const Trace& trace) const override {
    require(all_finite(trace.time_ps) && all_finite(trace.temperature_K));
    require(trace.time_ps.front() >= 0 && std::ranges::is_sorted(trace.time_ps));
    require(trace.temperature_K.size() == trace.time_ps.size());
    require(trace.window_ps >= trace.time_ps.back());
    return step_fit::read_solid(trace, step_fit::end_of_ring_down(trace, missing));
  }
};

}  // namespace
}  // namespace zmelt::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  const fuzz::Inspector inspector;
  for (const traces::Options& options :
       {traces::Options{1, "", "", 100}, {missing, "2", "ps", missing, "real", 2}}) {
    fuzz::parse_lines(bytes, size, [&](text::LineReader& lines) {
      traces::is_trace(lines, options);
      traces::TraceReader reader(options, inspector);
      reader.read(lines);
      std::vector<traces::TracedRun> found = reader.finish();
      fuzz::require(!found.empty());
      traces::group_by_energy(found);
    });
  }
  return 0;
}
