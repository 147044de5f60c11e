#include "step_fit/step_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace zmelt::step_fit {
namespace {

/// The first sample later than `time_ps`, give or take rounding.
std::size_t first_after(const Trace& trace, double time_ps) {
  return static_cast<std::size_t>(std::ranges::upper_bound(trace.time_ps, time_ps * (1 + 1e-9)) -
                                  trace.time_ps.begin());
}

double level_after(std::span<const double> values, SampleRange range, SampleRange settled,
                   double extra_samples) {
  return mean_of(values, range, {mean_of(values, settled), extra_samples});
}

}  // namespace

double mean_of(std::span<const double> values, SampleRange range, Tail tail) {
  if (values.empty() || range.end <= range.begin) {
    return missing;
  }
  const std::span part = values.subspan(range.begin, range.end - range.begin);
  return std::accumulate(part.begin(), part.end(), tail.value * tail.samples) /
         (static_cast<double>(part.size()) + tail.samples);
}

std::optional<Step> fit_step(std::span<const double> values, SampleRange range, std::size_t latest,
                             Tail tail) {
  const double mean = mean_of(values, range, tail);
  const double count =
      static_cast<double>(range.end) - static_cast<double>(range.begin) + tail.samples;
  // With s the sum of the first m deviations from the mean, a step there lowers the sum of squares
  // by s² · n / (m · (n − m)).
  std::optional<Step> best;
  double best_gain = -1;
  double sum = 0;
  for (std::size_t split = range.begin + 1; split < range.end && split <= latest; ++split) {
    sum += values[split - 1] - mean;
    const auto before = static_cast<double>(split - range.begin);
    const double gain = sum * sum / (before * (count - before));
    if (gain > best_gain) {
      best_gain = gain;
      best = Step{split, mean + sum / before, mean - sum / (count - before)};
    }
  }
  return best;
}

Setting ring_down_setting() {
  return setting::number("ring_down_ps",
                         "The opening part of the trace, which the fit skips. By default, five "
                         "times the time to the temperature's first minimum, and at most 0.5 ps.")
      .in("ps")
      .at_least(0)
      .optional();
}

double ring_down_ps(const Settings& settings) {
  return settings.has("ring_down_ps") ? settings.number("ring_down_ps") : missing;
}

std::size_t end_of_ring_down(const Trace& trace, double ring_down_ps) {
  constexpr std::size_t fewest_samples = 8;
  if (std::isnan(ring_down_ps) && !trace.time_ps.empty()) {
    const auto minimum = std::ranges::adjacent_find(trace.temperature_K, std::less());
    const auto index = static_cast<std::size_t>(minimum - trace.temperature_K.begin());
    ring_down_ps = std::min(5 * trace.time_ps[std::min(index, trace.time_ps.size() - 1)], 0.5);
  }
  const std::size_t first = first_after(trace, ring_down_ps);
  if (trace.time_ps.size() < first + fewest_samples) {
    throw Error(
        fmt::format("the trace is too short: {} samples follow the ring-down, and a step "
                    "needs {}",
                    trace.time_ps.size() - first, fewest_samples));
  }
  return first;
}

Detection read_solid(const Trace& trace, std::size_t first) {
  const SampleRange window = {first, first_after(trace, trace.window_ps)};
  Detection solid;
  solid.solid_temperature_K = mean_of(trace.temperature_K, window);
  solid.solid_pressure_GPa = mean_of(trace.pressure_GPa, window);
  return solid;
}

Detection read_melt(const Trace& trace, SampleRange range, std::size_t split, SampleRange settled,
                    double extra_samples) {
  Detection melt;
  melt.waiting_time_ps = (trace.time_ps[split - 1] + trace.time_ps[split]) / 2;
  if (melt.waiting_time_ps > trace.window_ps) {
    return read_solid(trace, range.begin);
  }
  melt.melted = true;
  // A plateau must outlast the ring-down twice over to say anything of the solid.
  if (split >= 3 * range.begin) {
    melt.solid_temperature_K = mean_of(trace.temperature_K, {range.begin, split});
    melt.solid_pressure_GPa = mean_of(trace.pressure_GPa, {range.begin, split});
  }
  const SampleRange liquid = {std::max(split, range.begin), range.end};
  melt.liquid_temperature_K = level_after(trace.temperature_K, liquid, settled, extra_samples);
  melt.liquid_pressure_GPa = level_after(trace.pressure_GPa, liquid, settled, extra_samples);
  return melt;
}

Detection detect_with_order(const Trace& trace, std::span<const double> values, std::size_t first) {
  if (!trace.liquid) {
    return read_solid(trace, first);
  }
  const SampleRange range = {first, trace.liquid->end};
  const SampleRange settled = {std::max(first, trace.liquid->begin), range.end};
  // The liquid is taken to last a whole window, so that neither stopping early nor melting late
  // moves the step.
  const double interval_ps = trace.time_ps[1] - trace.time_ps[0];
  const double seen = static_cast<double>(settled.end) - static_cast<double>(settled.begin);
  const double extra_samples = std::max(0.0, trace.window_ps / interval_ps - seen);
  const std::optional<Step> step =
      fit_step(values, range, trace.liquid->begin, {mean_of(values, settled), extra_samples});
  if (step && step->before > step->after) {
    return read_melt(trace, range, step->split, settled, extra_samples);
  }
  // It melted during the ring-down, so only the order can say when.
  const auto lost = std::ranges::find_if(trace.order.subspan(1), [](double s) { return s < 0.15; });
  const auto split = static_cast<std::size_t>(lost - trace.order.subspan(1).begin()) + 1;
  return read_melt(trace, range, std::min(split, settled.begin), settled, extra_samples);
}

}  // namespace zmelt::step_fit
