#include "relaxation/relaxation.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace zmelt::relaxation {
namespace {

/// A deviation shrinks by ρ in each step. Each value also has noise of its own, which enters the
/// autocovariance only at lag 0, so ρ is the ratio of those at lags 2 and 1. With the trapezoid
/// rule for ⟨T⟩, τ = (1 + ρ)/(2(1 − ρ)) makes the formula for T_m exact.
double relaxation_steps(std::span<const std::vector<double>> all, double level) {
  double lag_1 = 0;
  double lag_2 = 0;
  for (const std::vector<double>& series : all) {
    for (std::size_t i = 0; i + 2 < series.size(); ++i) {
      lag_1 += (series[i] - level) * (series[i + 1] - level);
      lag_2 += (series[i] - level) * (series[i + 2] - level);
    }
  }
  const double rho = lag_1 > 0 ? std::clamp(lag_2 / lag_1, 0.0, 1.0) : 0;
  return std::min((1 + rho) / (2 * (1 - rho)), 5 * static_cast<double>(all[0].size()));
}

}  // namespace

double level_of(std::span<const double> series, double relaxation_steps) {
  const double sum =
      std::reduce(series.begin(), series.end()) - (series.front() + series.back()) / 2;
  return (sum + relaxation_steps * (series.back() - series.front())) /
         static_cast<double>(series.size() - 1);
}

Fit fit(std::span<const std::vector<double>> series) {
  const auto count = static_cast<double>(series.size());
  Fit found{{}, std::vector<double>(series.size())};
  double mean = 0;
  // τ is measured about the level, which depends a little on τ.
  for (int pass = 0; pass < 4; ++pass) {
    found.relaxation_steps = pass == 0 ? 0 : relaxation_steps(series, mean);
    std::ranges::transform(series, found.levels.begin(), [&](const std::vector<double>& each) {
      return level_of(each, found.relaxation_steps);
    });
    mean = std::reduce(found.levels.begin(), found.levels.end()) / count;
  }
  double squares = 0;
  for (const double level : found.levels) {
    squares += (level - mean) * (level - mean);
  }
  const double margin =
      quantile(boost::math::students_t(count - 1), 0.95) * std::sqrt(squares / (count - 1) / count);
  found.level = {mean, mean - margin, mean + margin};
  return found;
}

}  // namespace zmelt::relaxation
