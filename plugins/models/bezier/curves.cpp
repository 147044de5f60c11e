#include "curves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "line_fit/line_fit.hpp"

namespace zmelt::bezier {
namespace {

/// The Bernstein polynomials. Beyond its ends a curve goes on along its tangent, since a polynomial
/// of high degree would run wild there.
std::vector<double> weights_at(double temperature_K, const Form& form) {
  const double u = (temperature_K - form.lowest_K) / (form.highest_K - form.lowest_K);
  const std::size_t n = form.degree;
  std::vector<double> weights(n + 1);
  if (u < 0 || u > 1) {
    const double overshoot = static_cast<double>(n) * std::max(-u, u - 1);
    weights[u < 0 ? 0 : n] = 1 + overshoot;
    weights[u < 0 ? 1 : n - 1] = -overshoot;
    return weights;
  }
  weights[0] = 1;
  for (std::size_t order = 1; order <= n; ++order) {
    for (std::size_t i = order; i > 0; --i) {
      weights[i] = (1 - u) * weights[i] + u * weights[i - 1];
    }
    weights[0] *= 1 - u;
  }
  return weights;
}

/// The coordinates of one parameter at the curve's two ends, from a line through the estimates.
std::pair<double, double> rough_ends(const Form& form, const Distribution& distribution,
                                     std::size_t index, std::span<const Estimate> estimates) {
  const Parameter parameter = distribution.parameters()[index];
  const bool some_fitted =
      std::ranges::any_of(estimates, [](const Estimate& each) { return !each.values.empty(); });
  numerics::LineFit line;
  std::vector<double> seen;
  for (const Estimate& estimate : estimates) {
    if (some_fitted ? estimate.values.empty() : estimate.melts == 0) {
      continue;
    }
    const auto melts = static_cast<double>(estimate.melts);
    const double mean_ps = estimate.exposure_ps / melts;
    const std::vector<double> values =
        some_fitted ? estimate.values
                    : distribution.guess(std::vector{0.2 * mean_ps, 0.8 * mean_ps, 2 * mean_ps});
    seen.push_back(parameter.to_coordinate(values.at(index)));
    line.add(estimate.temperature_K, seen.back(), melts);
  }
  if (seen.size() == 1) {
    return {seen[0], seen[0]};
  }
  const auto [least, most] = std::ranges::minmax(seen);
  return {std::clamp(line.at(form.lowest_K), least, most),
          std::clamp(line.at(form.highest_K), least, most)};
}

class BezierCurves final : public Curves {
 public:
  BezierCurves(const Form& form, const Distribution& distribution,
               std::span<const Estimate> estimates)
      : form_(form),
        steered_(distribution.parameters()),
        declared_(control_points(steered_, form.degree)),
        bounded_(declared_) {
    for (const Estimate& estimate : estimates) {
      temperatures_K_.push_back(estimate.temperature_K);
      weights_.push_back(weights_at(estimate.temperature_K, form));
    }
    for (std::size_t p = 0; p < steered_.size() && !estimates.empty(); ++p) {
      const auto [cold, hot] = rough_ends(form, distribution, p, estimates);
      const double margin = 10 + std::abs(hot - cold);
      for (std::size_t i = 0; i <= form.degree; ++i) {
        const double place = static_cast<double>(i) / static_cast<double>(form.degree);
        Parameter& point = bounded_[start_.size()];
        point.lower = steered_[p].from_coordinate(std::min(cold, hot) - margin).value;
        point.upper = steered_[p].from_coordinate(std::max(cold, hot) + margin).value;
        start_.push_back(steered_[p].from_coordinate(std::lerp(cold, hot, place)).value);
      }
    }
  }

  bool evaluate(double temperature_K, ParameterValues points,
                std::span<double> out) const override {
    return blend(weights_at(temperature_K, form_), coefficients(points), out);
  }

  bool evaluate_all(std::span<const Estimate> estimates, ParameterValues points,
                    std::span<double> out) const override {
    if (!std::ranges::equal(estimates, temperatures_K_, {}, &Estimate::temperature_K)) {
      return Curves::evaluate_all(estimates, points, out);
    }
    const std::vector<double> shared = coefficients(points);
    for (std::size_t t = 0; t < weights_.size(); ++t) {
      if (!blend(weights_[t], shared, out.subspan(t * steered_.size()))) {
        return false;
      }
    }
    return true;
  }

  /// y″ has the n − 1 control points n(n − 1) Δ²c, and the integral is taken as their mean square.
  double log_prior(ParameterValues points) const override {
    const auto n = static_cast<double>(form_.degree);
    double bends = 0;
    double log_slopes = 0;
    double before = 0;
    double last = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double coordinate = declared_[i].to_coordinate(points[i]);
      const double bend = i % (form_.degree + 1) < 2 ? 0 : coordinate - 2 * last + before;
      bends += bend * bend;
      log_slopes += declared_[i].from_coordinate(coordinate).log_slope;
      before = last;
      last = coordinate;
    }
    return -n * n * (n - 1) * bends / (2 * form_.roughness * form_.roughness) - log_slopes;
  }

  std::vector<Parameter> bounded_parameters() const override { return bounded_; }
  std::vector<double> start() const override { return start_; }
  /// Those of the widest ranges, in which the prior is normal.
  std::unique_ptr<Coordinates> coordinates(
      const std::vector<Parameter>& /*bounded*/) const override {
    return Curves::coordinates(declared_);
  }
  Value constants() const override {
    return Value::Object{{"lowest_temperature_K", form_.lowest_K},
                         {"highest_temperature_K", form_.highest_K}};
  }

 private:
  std::vector<double> coefficients(ParameterValues points) const {
    std::vector<double> result(points.begin(), points.end());
    if (!form_.direct) {
      std::ranges::transform(declared_, points, result.begin(), &Parameter::to_coordinate);
    }
    return result;
  }

  bool blend(const std::vector<double>& weights, const std::vector<double>& all_coefficients,
             std::span<double> out) const {
    for (std::size_t p = 0; p < steered_.size(); ++p) {
      const double sum = std::transform_reduce(weights.begin(), weights.end(),
                                               &all_coefficients[p * weights.size()], 0.0);
      out[p] = form_.direct ? sum : steered_[p].from_coordinate(sum).value;
      if (!steered_[p].contains(out[p])) {
        return false;
      }
    }
    return true;
  }

  Form form_;
  std::vector<Parameter> steered_;
  std::vector<Parameter> declared_;
  std::vector<Parameter> bounded_;
  std::vector<double> start_;
  /// The estimates' temperatures, and the Bernstein polynomials at each.
  std::vector<double> temperatures_K_;
  std::vector<std::vector<double>> weights_;
};

}  // namespace

std::vector<Parameter> control_points(const std::vector<Parameter>& steered, std::size_t degree) {
  std::vector<Parameter> points;
  for (const Parameter& parameter : steered) {
    for (std::size_t i = 0; i <= degree; ++i) {
      points.emplace_back(parameter).name += "_" + std::to_string(i);
    }
  }
  return points;
}

std::unique_ptr<Curves> make_curves(const Form& form, const Distribution& distribution,
                                    std::span<const Estimate> estimates) {
  return std::make_unique<BezierCurves>(form, distribution, estimates);
}

}  // namespace zmelt::bezier
