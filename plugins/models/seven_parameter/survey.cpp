#include "survey.hpp"

#include <algorithm>

#include "formula.hpp"
#include "line_fit/line_fit.hpp"

namespace zmelt::seven_parameter {
namespace {

double well_within(const Parameter& bounded, double value) {
  return std::clamp(value, bounded.from_coordinate(-5).value, bounded.from_coordinate(5).value);
}

}  // namespace

Survey::Survey(std::span<const Estimate> estimates, double base_K)
    : base_K_(base_K),
      coldest_K_(estimates.front().temperature_K),
      hottest_K_(estimates.back().temperature_K) {
  // Weights: the information on a = ⟨t⟩^(−1/2) grows with the time watched, and on ln θ with the
  // melts.
  numerics::LineFit exposures;
  numerics::LineFit melts;
  for (const Estimate& estimate : estimates) {
    exposures.add(estimate.temperature_K, 0, estimate.exposure_ps);
    if (estimate.melts > 0) {
      const auto count = static_cast<double>(estimate.melts);
      const double mean_ps = estimate.exposure_ps / count;
      const double shape = estimate.values.empty() ? 1 : std::clamp(estimate.values[0], 0.3, 30.0);
      points_.push_back({estimate.temperature_K, count, mean_ps, mean_ps / shape});
      melts.add(estimate.temperature_K, std::log(mean_ps), count);
    }
  }
  const auto flanks = [&](const numerics::LineFit& weighted) {
    const double spread_K = std::sqrt(weighted.variance_x());
    return AnchorPair{std::max(weighted.mean_x() - spread_K, coldest_K_),
                      std::min(weighted.mean_x() + spread_K, hottest_K_)};
  };
  anchors_ = {base_K, flanks(exposures), flanks(melts), std::exp(-melts.mean_y() / 2)};
}

std::vector<Parameter> Survey::bounded(std::vector<Parameter> parameters) const {
  const auto [fastest, slowest] = std::ranges::minmax(points_, {}, &Point::mean_ps);
  const double largest_a = 1 / std::sqrt(fastest.mean_ps);
  const double steepest = 20 * largest_a / (hottest_K_ - coldest_K_);
  const double reach_K = hottest_K_ - base_K_;
  const auto bound = [&](Index index, double lower, double upper) {
    parameters[index].lower = lower;
    parameters[index].upper = upper;
  };
  bound(t_star, coldest_K_, hottest_K_);
  bound(gamma, 0.25, 8);
  bound(theta0, 1e-4 * fastest.mean_ps, 1e4 * slowest.mean_ps);
  bound(eta, reach_K / 200, 10 * reach_K);
  bound(zeta, reach_K / 20, 10 * reach_K);
  bound(alpha, 0, steepest);
  bound(beta, -10 * largest_a, steepest * hottest_K_);
  return parameters;
}

std::vector<double> Survey::start(const std::vector<Parameter>& bounded) const {
  std::vector<double> values(parameter_count);
  start_mean(bounded, values);
  start_scale(bounded, values);
  return values;
}

/// Given T* and γ, a is a straight line in the bent temperature. This tries a grid of the two.
void Survey::start_mean(const std::vector<Parameter>& bounded, std::vector<double>& values) const {
  // For data so noisy that no line on the grid rises and stays positive.
  const double range_K = hottest_K_ - coldest_K_;
  values[t_star] = coldest_K_ + range_K / 2;
  values[gamma] = 1;
  values[alpha] = anchors_.typical / range_K;
  values[beta] = values[alpha] * coldest_K_ - anchors_.typical / 2;

  std::vector<double> trial = values;
  double least_misfit = HUGE_VAL;
  for (int place = 1; place < 10; ++place) {
    trial[t_star] = coldest_K_ + range_K * place / 10;
    for (const double power : {0.7, 1.4, 2.0, 3.0, 5.0}) {
      trial[gamma] = power;
      numerics::LineFit line;
      for (const Point& point : points_) {
        // The relative error of a goes as one over the root of the melts.
        line.add(bent_temperature(point.temperature_K, base_K_, trial),
                 1 / std::sqrt(point.mean_ps), point.melts * point.mean_ps);
      }
      trial[alpha] = line.slope();
      trial[beta] = -line.at(0);
      if (line.chi_square() < least_misfit && bounded[alpha].contains(trial[alpha]) &&
          inverse_root_mean(coldest_K_, base_K_, trial) > 0) {
        least_misfit = line.chi_square();
        values = trial;
      }
    }
  }
}

/// Given ζ, what remains of ln θ is a straight line in x.
void Survey::start_scale(const std::vector<Parameter>& bounded, std::vector<double>& values) const {
  std::vector<double> trial = values;
  double least_misfit = HUGE_VAL;
  for (int place = -8; place <= 8; ++place) {
    trial[zeta] = bounded[zeta].from_coordinate(place / 4.0).value;
    numerics::LineFit line;
    for (const Point& point : points_) {
      const double x = point.temperature_K - base_K_;
      line.add(x, std::log(point.scale_ps) - std::pow(x / trial[zeta], 2), point.melts);
    }
    trial[eta] = well_within(bounded[eta], line.slope() < 0 ? -1 / line.slope() : HUGE_VAL);
    trial[theta0] =
        well_within(bounded[theta0], std::exp(line.mean_y() + line.mean_x() / trial[eta]));
    // The bounds may have moved the line, so its own misfit will not do.
    double misfit = 0;
    for (const Point& point : points_) {
      const double error = std::log(trial[theta0] / point.scale_ps) +
                           log_scale_ratio(point.temperature_K - base_K_, trial);
      misfit += point.melts * error * error;
    }
    if (misfit < least_misfit) {
      least_misfit = misfit;
      values = trial;
    }
  }
}

}  // namespace zmelt::seven_parameter
