#include "size_exponent.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <map>

#include "quantiles/quantiles.hpp"
#include "statistics/goodness_of_fit.hpp"

namespace zmelt::sweep {
namespace {

/// An exponent beyond this means that one size has all the melts.
constexpr double largest_exponent = 30;

using Groups = std::map<double, std::vector<LateMelts>>;

/// 2 Σ m ln(m/μ). Each temperature's factor c is at its best, where the expected melts μ add up to
/// the observed ones m.
double deviance(const Groups& groups, double exponent) {
  double sum = 0;
  for (const auto& [temperature_K, sizes] : groups) {
    const auto weight = [&, first = sizes[0].atoms](const LateMelts& size) {
      return size.exposure_ps * std::pow(size.atoms / first, exponent);
    };
    double melts = 0;
    double weights = 0;
    for (const LateMelts& size : sizes) {
      melts += size.melts;
      weights += weight(size);
    }
    for (const LateMelts& size : sizes) {
      sum += size.melts > 0 ? 2 * size.melts * std::log(size.melts * weights / melts / weight(size))
                            : 0;
    }
  }
  return sum;
}

/// After a latency d, the cumulative hazard H is λ(t − d). So H(t/2) reaches a quarter of H(t) at
/// t = 3d. This is the first such time, and no less than three times the shortest wait.
double end_of_latency_ps(const statistics::RunGroup& group) {
  const std::vector<double>& times_ps = group.waiting_times_ps;
  const auto cumulative_hazard = [&](double time_ps) {
    const auto melts = std::ranges::upper_bound(times_ps, time_ps) - times_ps.begin();
    return -std::log1p(-static_cast<double>(melts) / (static_cast<double>(group.runs) + 0.5));
  };
  for (const double time_ps : times_ps) {
    if (const double end_ps = std::max(2 * time_ps, 3 * times_ps.front());
        4 * cumulative_hazard(end_ps / 2) >= cumulative_hazard(end_ps)) {
      return end_ps;
    }
  }
  return missing;
}

}  // namespace

LateMelts late_melts(const statistics::RunGroup& group, double atoms, double latency_ps) {
  LateMelts late{atoms, group.initial_temperature_K,
                 std::isnan(latency_ps) ? end_of_latency_ps(group) : latency_ps};
  if (std::isnan(late.counted_from_ps)) {
    return late;
  }
  for (const double time_ps : group.waiting_times_ps) {
    late.melts += time_ps > late.counted_from_ps ? 1 : 0;
    late.exposure_ps += std::max(time_ps - late.counted_from_ps, 0.0);
  }
  for (const statistics::WindowCount& window : group.windows) {
    late.exposure_ps += static_cast<double>(window.unmelted) *
                        std::max(window.window_ps - late.counted_from_ps, 0.0);
  }
  return late;
}

SizeExponent fit_size_exponent(std::span<const LateMelts> counts) {
  Groups groups;
  for (const LateMelts& count : counts) {
    if (count.exposure_ps > 0) {
      groups[count.initial_temperature_K].push_back(count);
    }
  }
  std::erase_if(groups, [](const auto& group) {
    const std::vector<LateMelts>& sizes = group.second;
    return std::ranges::count(sizes, sizes[0].atoms, &LateMelts::atoms) == std::ssize(sizes) ||
           std::ranges::count(sizes, 0, &LateMelts::melts) == std::ssize(sizes);
  });
  if (groups.empty()) {
    return {};
  }
  const std::pair<double, double> best = boost::math::tools::brent_find_minima(
      [&](double exponent) { return deviance(groups, exponent); }, -largest_exponent,
      largest_exponent, 26);
  const auto excess = [&](double exponent) {
    return deviance(groups, exponent) - best.second - std::pow(numerics::deviations_for_90, 2);
  };
  const auto end_towards = [&](double far) {
    return excess(far) <= 0 ? std::copysign(HUGE_VAL, far)
                            : boost::math::tools::bisect(
                                  excess, std::min(best.first, far), std::max(best.first, far),
                                  [](double a, double b) { return b - a < 1e-9; })
                                  .first;
  };
  Interval exponent{best.first, end_towards(-largest_exponent), end_towards(largest_exponent)};
  if (!std::isfinite(exponent.low + exponent.high)) {
    exponent.value = exponent.low + exponent.high;
  }
  statistics::ChiSquare test{std::max(best.second, 0.0)};
  for (const auto& group : groups) {
    test.degrees_of_freedom += group.second.size() - 1;
  }
  --test.degrees_of_freedom;
  return {exponent, test.p_value()};
}

}  // namespace zmelt::sweep
