#include "relaxation/relaxation.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace zmelt::relaxation {
namespace {

/// τ and its standard error, in steps.
struct Relaxation {
  double steps = 0;
  double error = 0;
};

/// A deviation d shrinks by ρ in each step. Regressing dᵢ₊₁ on dᵢ would read ρ too low, since each
/// reading has noise of its own. So this uses the sum s of the readings before dᵢ as an
/// instrumental variable: ρ = Σ s·dᵢ₊₁ / Σ s·dᵢ. With the trapezoid rule for ⟨T⟩, τ = 1/(1 − ρ) − ½
/// then makes the formula for T_m exact.
Relaxation measure_relaxation(std::span<const std::vector<double>> all, double level) {
  constexpr std::size_t readings_before = 4;
  std::vector<double> above(all.size());
  std::vector<double> below(all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    for (std::size_t i = 1; i + 1 < all[k].size(); ++i) {
      double s = 0;
      for (std::size_t j = i - std::min(i, readings_before); j < i; ++j) {
        s += all[k][j] - level;
      }
      above[k] += s * (all[k][i + 1] - level);
      below[k] += s * (all[k][i] - level);
    }
  }
  const double denominator = std::reduce(below.begin(), below.end());
  if (!(denominator > 0)) {
    return {};
  }
  const double largest_rho = 1 - 0.2 / static_cast<double>(all[0].size());
  const double rho =
      std::clamp(std::reduce(above.begin(), above.end()) / denominator, 0.0, largest_rho);
  double squares = 0;
  for (std::size_t k = 0; k < all.size(); ++k) {
    squares += std::pow(above[k] - rho * below[k], 2);
  }
  return {1 / (1 - rho) - 0.5, std::sqrt(squares) / denominator / std::pow(1 - rho, 2)};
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
  Relaxation tau;
  // τ is measured about the level, which depends a little on τ.
  for (int pass = 0; pass < 4; ++pass) {
    tau = pass == 0 ? tau : measure_relaxation(series, mean);
    std::ranges::transform(series, found.levels.begin(), [&](const std::vector<double>& each) {
      return level_of(each, tau.steps);
    });
    mean = std::reduce(found.levels.begin(), found.levels.end()) / count;
  }
  double squares = 0;
  for (const double level : found.levels) {
    squares += (level - mean) * (level - mean);
  }
  // An error in τ moves all levels alike, so their scatter does not show it.
  double shift = 0;
  for (const std::vector<double>& each : series) {
    shift += (level_of(each, tau.error) - level_of(each, 0)) / count;
  }
  const double margin = quantile(boost::math::students_t(count - 1), 0.95) *
                        std::sqrt(squares / (count - 1) / count + shift * shift);
  found.relaxation_steps = tau.steps;
  found.level = {mean, mean - margin, mean + margin};
  return found;
}

}  // namespace zmelt::relaxation
