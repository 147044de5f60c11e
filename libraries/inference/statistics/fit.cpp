#include "statistics/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "optimise/peak.hpp"

namespace zmelt::statistics {
namespace {

/// How far a coordinate may move from its guess, and the largest standard error that still counts
/// as a peak. Most coordinates are logarithms, so both are far beyond any real fit.
constexpr double farthest_move = 200;
constexpr double widest_peak = 100;

std::size_t distinct_times(const RunGroup& group) {
  std::vector<double> times = group.waiting_times_ps;
  return static_cast<std::size_t>(std::unique(times.begin(), times.end()) - times.begin());
}

std::vector<double> values_at(const std::vector<Parameter>& parameters,
                              std::span<const double> coordinates) {
  std::vector<double> values(parameters.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = parameters[i].from_coordinate(coordinates[i]).value;
  }
  return values;
}

/// Whether the density of ln t at one time is so far above that at most others that the fit has
/// shrunk onto it, as a part of a mixture can without end.
bool has_spike(const Distribution& distribution, ParameterValues values, const RunGroup& group) {
  std::vector<double> heights(group.melts());
  std::ranges::transform(group.waiting_times_ps, heights.begin(), [&](double time_ps) {
    return distribution.log_density(time_ps, values) + std::log(time_ps);
  });
  std::ranges::sort(heights);
  return heights.back() > std::max(heights[(heights.size() - 1) / 2], 0.0) + std::log(1e5);
}

}  // namespace

std::optional<Fit> fit_distribution(const Distribution& distribution, const RunGroup& group,
                                    Likelihood likelihood) {
  const std::vector<Parameter> parameters = distribution.parameters();
  const std::size_t size = parameters.size();
  if (group.melts() < 2 || distinct_times(group) < size) {
    return std::nullopt;
  }
  const GroupLikelihood log_likelihood(distribution, group, likelihood);
  const auto height = [&](std::span<const double> coordinates) {
    const std::vector<double> values = values_at(parameters, coordinates);
    return std::ranges::equal(parameters, values, &Parameter::contains) ? log_likelihood(values)
                                                                        : -HUGE_VAL;
  };

  const std::vector<double> guess = distribution.guess(group.waiting_times_ps);
  std::vector<double> start(size);
  for (std::size_t i = 0; i < size; ++i) {
    start[i] = parameters[i].to_coordinate(guess.at(i));
  }
  if (!std::isfinite(height(start))) {
    throw PluginFault(
        Distribution::kind, distribution.name(),
        fmt::format("gives no finite likelihood {}, at its own guess of ({:g})",
                    at_temperatures({&group.initial_temperature_K, 1}), fmt::join(guess, ", ")));
  }

  optimise::Peak peak =
      optimise::climb(height, optimise::simplex_search(height, start, farthest_move));
  std::vector<bool> at_bound(size);
  for (std::size_t i = 0; i < size; ++i) {
    const bool is_flat = std::abs(peak.position[i] - start[i]) > 0.99 * farthest_move ||
                         std::sqrt(peak.covariance[i * size + i]) > widest_peak;
    at_bound[i] = is_flat && std::isfinite(parameters[i].upper - parameters[i].lower);
    if (is_flat && !at_bound[i]) {
      return Fit();
    }
  }
  const std::vector<double> values = values_at(parameters, peak.position);
  if (optimise::diverges_near(height, peak.position) || has_spike(distribution, values, group)) {
    return Fit();
  }
  for (std::size_t entry = 0; entry < size * size; ++entry) {
    peak.covariance[entry] *= at_bound[entry / size] || at_bound[entry % size] ? 0 : 1;
  }
  return Fit{peak.height, bic(peak.height, size, log_likelihood.observations()), values,
             peak.covariance, std::ranges::count(at_bound, true) > 0};
}

}  // namespace zmelt::statistics
