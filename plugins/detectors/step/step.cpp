// The paper's detector: T(t) = T_solid up to the waiting time, and T_liquid after it.
//
// A step can be fitted to any noise, so whether the run melted is decided apart: by the structure
// factor where there is one, and otherwise by the size and the significance of the drop.
#include <algorithm>
#include <cmath>

#include "step_fit/step_fit.hpp"

namespace zmelt {
namespace {

using step_fit::Step;

/// The best of thousands of splits of pure noise stays below about 4 standard errors.
constexpr double least_significance = 5;

/// The step's height in standard errors, with the noise taken as a first-order autoregression.
double significance(std::span<const double> values, SampleRange range, const Step& step) {
  double squares = 0;
  double lagged = 0;
  double previous = 0;
  for (std::size_t i = range.begin; i < range.end; ++i) {
    const double residual = values[i] - (i < step.split ? step.before : step.after);
    squares += residual * residual;
    lagged += residual * previous;
    previous = residual;
  }
  const double correlation = squares > 0 ? std::clamp(lagged / squares, 0.0, 0.9999) : 0;
  const auto before = static_cast<double>(step.split - range.begin);
  const auto after = static_cast<double>(range.end - step.split);
  const double variance = squares / (before + after - 2) * (1 + correlation) / (1 - correlation);
  return std::abs(step.before - step.after) / std::sqrt(variance * (1 / before + 1 / after));
}

class StepDetector final : public Detector {
 public:
  explicit StepDetector(const Settings& settings)
      : ring_down_ps_(step_fit::ring_down_ps(settings)),
        least_drop_(settings.number("least_drop")),
        least_liquid_ps_(settings.number("least_liquid_ps")) {}

  Detection detect(const Trace& trace) const override {
    const std::size_t first = step_fit::end_of_ring_down(trace, ring_down_ps_);
    if (!trace.order.empty()) {
      return step_fit::detect_with_order(trace, trace.temperature_K, first);
    }
    const std::span<const double> values = trace.temperature_K;
    const SampleRange range = before_refreezing(trace, first);
    std::optional<Step> step = step_fit::fit_step(values, range, range.end);
    if (step && !is_melt(values, range, *step)) {
      // A defect's long, shallow step can outweigh a melt just before the end.
      step = step_fit::fit_step(values, {step->split, range.end}, range.end);
      if (step) {
        step->before = step_fit::mean_of(values, {first, step->split});
      }
    }
    if (!step || !is_melt(values, range, *step)) {
      return step_fit::read_solid(trace, first);
    }
    return step_fit::read_melt(trace, range, step->split, {step->split, range.end}, 0);
  }

 private:
  bool is_melt(std::span<const double> values, SampleRange range, const Step& step) const {
    return step.after < step.before && is_real(values, range, step);
  }

  /// Melting takes about 1 ps, which blurs a short plateau, so the height is taken between the
  /// outer halves of the two plateaus.
  bool is_real(std::span<const double> values, SampleRange range, const Step& step) const {
    const double early =
        step_fit::mean_of(values, {range.begin, (range.begin + step.split + 1) / 2});
    const double late = step_fit::mean_of(values, {(step.split + range.end) / 2, range.end});
    const double height = step.before > step.after ? early - late : late - early;
    return height >= least_drop_ * std::max(early, late) &&
           significance(values, range, step) >= least_significance;
  }

  /// Cuts the trace where it rises again, so that the step fitted is the first melt.
  SampleRange before_refreezing(const Trace& trace, std::size_t first) const {
    const std::span<const double> values = trace.temperature_K;
    SampleRange range = {first, values.size()};
    while (std::optional<Step> step = step_fit::fit_step(values, range, range.end)) {
      SampleRange rising = range;
      if (step->after > step->before) {
        // The first solid dilutes the rise, so measure that from the drop before it.
        const std::optional<Step> drop =
            step_fit::fit_step(values, {first, step->split}, range.end);
        rising.begin = drop ? drop->split : first;
      } else {
        rising.begin = step->split;
      }
      step = step_fit::fit_step(values, rising, range.end);
      if (!step || step->after < step->before || !is_real(values, rising, *step) ||
          trace.time_ps[step->split] - trace.time_ps[rising.begin] < least_liquid_ps_) {
        break;
      }
      range.end = step->split;
    }
    return range;
  }

  double ring_down_ps_;
  double least_drop_;
  double least_liquid_ps_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<StepDetector>(
      "step", "Fits one downward step to the temperature.",
      {step_fit::ring_down_setting(),
       // Half of argon's full drop, since a melt is timed where it is half done.
       setting::number("least_drop",
                       "For a trace with no order parameter: the smallest drop, as a fraction of "
                       "the solid's temperature, that is a melt and not a defect.")
           .at_least(0)
           .at_most(1)
           .by_default(0.065),
       setting::number("least_liquid_ps",
                       "For a trace with no order parameter: how long a drop that recovers must "
                       "last to be a melt that refroze.")
           .in("ps")
           .at_least(0)
           .by_default(2)});
}
