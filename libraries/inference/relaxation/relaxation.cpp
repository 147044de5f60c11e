#include "relaxation/relaxation.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace zmelt::relaxation {
namespace {

/// The speed of an interface is about (T − T_m)·(1 + c·(T − T_m)/T_m), where c is the activation
/// energy of its motion over k_B·T_m. This is a typical liquid's.
constexpr double typical_asymmetry = 4;
/// A τ of more than this many traces' lengths cannot be told from none.
constexpr double longest_relaxation = 5;

/// A thermostat sets the kinetic temperature, which the timestep can move by this share from the
/// one that a trace reads.
constexpr double largest_start_error = 0.005;

struct Summary {
  double mean_K = 0;
  double rate_K_per_step = 0;
  double end_K = 0;
};

/// Each reading has noise of its own. So this averages over all the intervals of one length that
/// start in the first tenth of the trace, and end in the last.
Summary summarise(std::span<const double> temperatures_K) {
  const std::size_t intervals = (temperatures_K.size() + 9) / 10;
  const auto count = static_cast<double>(intervals);
  Summary found;
  for (std::size_t first = 0; first < intervals; ++first) {
    const auto part = temperatures_K.subspan(first, temperatures_K.size() - intervals + 1);
    const auto steps = static_cast<double>(part.size() - 1);
    const double trapezoid_sum =
        std::reduce(part.begin(), part.end()) - (part.front() + part.back()) / 2;
    found.mean_K += trapezoid_sum / steps / count;
    found.rate_K_per_step += (part.back() - part.front()) / steps / count;
    found.end_K += part.back() / count;
  }
  return found;
}

/// One quantity of all traces: each side's mean and number, and the pooled scatter about those.
struct TwoSamples {
  struct Group {
    double mean = 0;
    double count = 0;
  };
  Group cold;
  Group hot;
  double sum_of_squares = 0;

  template <class Quantity>
  TwoSamples(std::span<const Trace> traces, const Quantity& quantity) {
    for (std::size_t i = 0; i < traces.size(); ++i) {
      // Welford's update.
      Group& group = traces[i].is_hot ? hot : cold;
      const double deviation = quantity(i) - group.mean;
      group.mean += deviation / ++group.count;
      sum_of_squares += deviation * (quantity(i) - group.mean);
    }
  }

  double gap() const { return hot.mean - cold.mean; }
  double degrees_of_freedom() const { return cold.count + hot.count - 2; }
  /// Student's 90% half-width for a sum of the two means with these weights.
  double margin(double cold_weight, double hot_weight) const {
    return quantile(boost::math::students_t(degrees_of_freedom()), 0.95) *
           std::sqrt(
               sum_of_squares / degrees_of_freedom() *
               (cold_weight * cold_weight / cold.count + hot_weight * hot_weight / hot.count));
  }
};

}  // namespace

double level_of(std::span<const double> temperatures_K, double relaxation_steps) {
  const Summary trace = summarise(temperatures_K);
  return trace.mean_K + relaxation_steps * trace.rate_K_per_step;
}

Interval Fit::melting_temperature_K() const {
  // Sides that move apart show only noise.
  if (cold.cools && hot.warms) {
    return {};
  }
  if (!cold.warms || !hot.cools) {
    return {missing,
            hot.warms    ? hot.lowest_end_K
            : cold.warms ? cold.lowest_end_K
                         : missing,
            cold.cools  ? cold.highest_end_K
            : hot.cools ? hot.highest_end_K
                        : missing};
  }
  if (converges) {
    const double margin_K = std::hypot(scatter_margin_K, asymmetry_margin_K);
    return {level_K, level_K - margin_K, level_K + margin_K};
  }
  const double low_K = std::min(cold.lowest_end_K, hot.lowest_end_K);
  const double high_K = std::max(cold.highest_end_K, hot.highest_end_K);
  return {std::clamp(level_K, low_K, high_K), low_K, high_K};
}

std::optional<Fit> fit(std::span<const Trace> traces, double goal_K) {
  const TwoSamples starts(traces, [&](std::size_t i) { return traces[i].start_K; });
  if (traces.size() < 4 || starts.cold.count == 0 || starts.hot.count == 0) {
    return std::nullopt;
  }
  std::vector<Summary> all(traces.size());
  std::ranges::transform(traces, all.begin(), summarise, &Trace::temperatures_K);
  const TwoSamples means(traces, [&](std::size_t i) { return all[i].mean_K; });
  const TwoSamples rates(traces, [&](std::size_t i) { return all[i].rate_K_per_step; });
  const TwoSamples ends(traces, [&](std::size_t i) { return all[i].end_K; });
  const TwoSamples changes(traces, [&](std::size_t i) { return all[i].end_K - traces[i].start_K; });

  Fit found;
  // A very quick crystal has gone most of its way by its first readings, and shows little drift.
  const bool has_merged = means.gap() <= starts.gap() / 4;
  const bool drifts_together = -rates.gap() > rates.margin(1, 1);
  found.converges = has_merged || (drifts_together && ends.gap() <= starts.gap() / 2);
  const auto side = [&](TwoSamples::Group TwoSamples::*group, double cold_weight) {
    const auto margin_of = [&](const TwoSamples& each) {
      return each.margin(cold_weight, 1 - cold_weight);
    };
    const double rate = (rates.*group).mean;
    const double change_K = (changes.*group).mean;
    const double end_K = (ends.*group).mean;
    // The whole change since the start is the clearer sign. But a viscous liquid gives back some of
    // the thermostat's last change at once, so for a slow crystal only the drift counts.
    const bool has_moved =
        found.converges ? (has_merged || rate * change_K > 0) &&
                              std::abs(change_K) > margin_of(changes) + largest_start_error * end_K
                        : std::abs(rate) > margin_of(rates);
    const bool rises = (found.converges ? change_K : rate) > 0;
    return Side{has_moved && rises, has_moved && !rises, end_K - margin_of(ends),
                end_K + margin_of(ends)};
  };
  found.cold = side(&TwoSamples::cold, 1);
  found.hot = side(&TwoSamples::hot, 0);

  const auto length = static_cast<double>(traces[0].temperatures_K.size());
  // Without a drift, the area under an exponential gives τ.
  const double tau = has_merged && !drifts_together ? length * means.gap() / starts.gap()
                     : rates.gap() < 0              ? means.gap() / -rates.gap()
                                                    : HUGE_VAL;
  found.relaxation_steps = std::clamp(tau, 0.0, longest_relaxation * length);
  for (const Summary& each : all) {
    found.levels_K.push_back(each.mean_K + found.relaxation_steps * each.rate_K_per_step);
  }
  const TwoSamples levels(traces, [&](std::size_t i) { return found.levels_K[i]; });
  // Where the line through the two sides' points (⟨T⟩, ⟨dT/dt⟩) has a rate of zero.
  const double hot_weight =
      found.converges && drifts_together ? rates.cold.mean / -rates.gap() : 0.5;
  found.level_K = std::lerp(levels.cold.mean, levels.hot.mean, hot_weight);
  found.scatter_margin_K = levels.margin(1 - hot_weight, hot_weight);
  // A search stops when its interval is narrow enough, and so tends to stop on a scatter that is
  // small by chance. The variance then reads low by about two parts in the degrees of freedom:
  // Cox, Biometrika 39, 217 (1952). Far inside the goal, chance has no part in the stopping.
  if (found.scatter_margin_K > goal_K / 2) {
    found.scatter_margin_K *= std::sqrt(1 + 2 / levels.degrees_of_freedom());
  }
  // Each side's distance from T_m is about half of the gap between them.
  const std::size_t readings = traces[0].temperatures_K.size();
  double mean_square_K2 = 0;
  for (std::size_t step = 0; step < readings; ++step) {
    const TwoSamples now(traces, [&](std::size_t i) { return traces[i].temperatures_K[step]; });
    mean_square_K2 += std::pow(now.gap() / 2, 2) / static_cast<double>(readings);
  }
  found.asymmetry_margin_K = typical_asymmetry * mean_square_K2 / found.level_K;
  return found;
}

}  // namespace zmelt::relaxation
