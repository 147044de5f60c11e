#include "statistics/empirical.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <numbers>
#include <utility>

#include "line_fit/line_fit.hpp"
#include "quantiles/quantiles.hpp"

namespace zmelt::statistics {

std::vector<double> kaplan_meier_masses(const RunGroup& group) {
  std::vector<double> masses;
  masses.reserve(group.melts());
  std::size_t at_risk = group.runs;
  double survival = 1;
  auto window = group.windows.begin();
  for (const double time_ps : group.waiting_times_ps) {
    for (; window != group.windows.end() && window->window_ps < time_ps; ++window) {
      at_risk -= window->unmelted;
    }
    masses.push_back(survival / static_cast<double>(at_risk--));
    survival -= masses.back();
  }
  return masses;
}

Interval melting_rate_per_ps(double melts, double exposure_ps) {
  if (exposure_ps <= 0) {
    return {};
  }
  return {melts / exposure_ps, melts > 0 ? boost::math::gamma_p_inv(melts, 0.05) / exposure_ps : 0,
          boost::math::gamma_p_inv(melts + 1, 0.95) / exposure_ps};
}

KernelDensity::KernelDensity(std::vector<double> points, std::vector<double> masses, double lower,
                             double upper)
    : points_(std::move(points)), masses_(std::move(masses)), lower_(lower), upper_(upper) {
  numerics::LineFit moments;
  for (const double point : points_) {
    moments.add(point, 0, 1);
  }
  const auto n = static_cast<double>(points_.size());
  const double deviation = std::sqrt(moments.variance_x() * n / (n - 1));
  const double quartiles =
      numerics::quantile_of_sorted(points_, 0.75) - numerics::quantile_of_sorted(points_, 0.25);
  bandwidth_ =
      0.9 * (quartiles > 0 ? std::min(deviation, quartiles / 1.34) : deviation) * std::pow(n, -0.2);
}

double KernelDensity::operator()(double x) const {
  if (x < lower_ || x > upper_) {
    return 0;
  }
  return unreflected(x) + unreflected(2 * lower_ - x) + unreflected(2 * upper_ - x);
}

double KernelDensity::unreflected(double x) const {
  const double reach = 7 * bandwidth_;
  double sum = 0;
  auto i = static_cast<std::size_t>(std::ranges::lower_bound(points_, x - reach) - points_.begin());
  for (; i < points_.size() && points_[i] < x + reach; ++i) {
    const double score = (x - points_[i]) / bandwidth_;
    sum += masses_[i] * std::exp(-score * score / 2);
  }
  return sum / (bandwidth_ * std::sqrt(2 * std::numbers::pi));
}

std::vector<double> even_grid(double from, double to, std::size_t count) {
  std::vector<double> grid(count, from);
  for (std::size_t i = 1; i < count; ++i) {
    grid[i] = std::lerp(from, to, static_cast<double>(i) / static_cast<double>(count - 1));
  }
  return grid;
}

std::vector<std::size_t> spread_indices(std::size_t size, std::size_t most) {
  std::vector<std::size_t> indices(std::min(size, most));
  for (std::size_t i = 1; i < indices.size(); ++i) {
    const std::size_t gaps = indices.size() - 1;
    indices[i] = (i * (size - 1) + gaps / 2) / gaps;
  }
  return indices;
}

}  // namespace zmelt::statistics
