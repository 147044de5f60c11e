// The model is y = α + βx + c·q(x), with q(x) = (knee − x)² below the knee and 0 above it, or else
// q(x) = s·ln(1 + exp((root − x)/s)) with s = (knee − root)/3. Each point has the weight
// w = 1/error². The prior is flat in α and β, and c ~ Normal(m, v).
//
// 1. Let Lf be the weighted least-squares line through the values f at the points. Given c, the
//    best line is Ly − c·Lq, and its covariance does not depend on c:
//        C(x, x′) = (1 + (x − x̄)(x′ − x̄)/var x) / Σw.
//    So the curve is Ly + c·d, with d = q − Lq. For its straight part alone, d = −Lq.
// 2. Integrating α and β out leaves χ²(c) = χ²(0) − 2cS + c²I, with the score S = Σ w·d·y and the
//    information I = Σ w·d².
// 3. The posterior of c is then normal, with the variance V = v/(1 + vI) and the mean
//    m + V(S − Im). Completing the square gives the evidence Z, relative to that of c = 0:
//        ln Z = m(S − mI/2) + [V(S − Im)² − ln(1 + vI)] / 2.
// 4. A knee's probability is its prior times Z. The whole posterior is the mixture of these normal
//    distributions over a grid of knees.
//
// The prior of c is scaled by c_tangent, the c at which the curve just touches zero. The minimum of
// slope·(x − root) + c·(knee − x)² is slope·(knee − root) − slope²/(4c), so
//     c_tangent = slope / (4 (knee − root)).
// The rounded curve tends to zero for c_tangent = slope. It then falls exponentially at the cold
// end, as the root of a nucleation rate does.
#include "extrapolation/bent_line.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace zmelt::extrapolation {
namespace {

constexpr int knees = 32;
/// The prior probability of no bend among the points.
constexpr double straight_probability = 0.25;
/// m and √v, in units of c_tangent.
constexpr double c_prior_mean = 1;
constexpr double c_prior_deviation = 0.5;

constexpr double widths_to_knee = 3;

}  // namespace

double BentLine::Bend::q(double x) const {
  if (width == 0) {
    return x < knee ? (knee - x) * (knee - x) : 0;
  }
  const double below = (knee - x) / width - widths_to_knee;
  return width * (std::max(below, 0.0) + std::log1p(std::exp(-std::abs(below))));
}

double BentLine::Bend::shift_per_c(Reading reading) const {
  return (reading.straight ? 0 : q(reading.x)) - line_through_q.at(reading.x);
}

BentLine::BentLine(std::span<const Point> points, const BendPrior& prior)
    : span_(points.back().x - points.front().x) {
  for (const Point& point : points) {
    line_.add(point.x, point.y, 1 / (point.error * point.error));
    weight_ += 1 / (point.error * point.error);
  }
  chi_square_ = line_.chi_square();
  const auto add_bend = [&](Bend bend, double prior_probability, double c_tangent) {
    for (const Point& point : points) {
      bend.line_through_q.add(point.x, bend.q(point.x), 1 / (point.error * point.error));
    }
    double score = 0;
    for (const Point& point : points) {
      score += bend.shift_per_c({point.x}) * point.y / (point.error * point.error);
    }
    const double information = bend.line_through_q.chi_square();
    const double m = c_prior_mean * c_tangent;
    const double v = std::pow(c_prior_deviation * c_tangent, 2);
    const double score_at_m = score - information * m;
    bend.c_variance = v / (1 + v * information);
    bend.c_mean = m + bend.c_variance * score_at_m;
    // A logarithm, until all knees are normalised below.
    bend.probability =
        std::log(prior_probability) + m * (score - m * information / 2) +
        (bend.c_variance * score_at_m * score_at_m - std::log1p(v * information)) / 2;
    chi_square_ = std::min(
        chi_square_, line_.chi_square() - bend.c_mean * (2 * score - bend.c_mean * information));
    bends_.push_back(bend);
  };
  const double lowest = points.front().x;
  add_bend({lowest}, straight_probability, 0);
  const double first = std::max(lowest, prior.root);
  for (int i = 0; i < knees && prior.highest_knee > first; ++i) {
    const double knee = std::lerp(first, prior.highest_knee, (i + 0.5) / knees);
    const double probability = (1 - straight_probability) / (2 * knees);
    add_bend({knee}, probability, prior.slope / (4 * (knee - prior.root)));
    add_bend({knee, (knee - prior.root) / widths_to_knee}, probability, prior.slope);
  }

  const double best = std::ranges::max(bends_, {}, &Bend::probability).probability;
  double total = 0;
  for (Bend& bend : bends_) {
    bend.probability = std::exp(bend.probability - best);
    total += bend.probability;
  }
  for (Bend& bend : bends_) {
    bend.probability /= total;
  }
}

double BentLine::line_covariance(double first, double second) const {
  const double centre = line_.mean_x();
  return (1 + (first - centre) * (second - centre) / line_.variance_x()) / weight_;
}

double BentLine::mean(Reading reading) const {
  double sum = line_.at(reading.x);
  for (const Bend& bend : bends_) {
    sum += bend.probability * bend.c_mean * bend.shift_per_c(reading);
  }
  return sum;
}

double BentLine::covariance(Reading first, Reading second) const {
  double sum = line_covariance(first.x, second.x);
  for (const Bend& bend : bends_) {
    sum += bend.probability * (bend.c_variance + bend.c_mean * bend.c_mean) *
           bend.shift_per_c(first) * bend.shift_per_c(second);
  }
  return sum - (mean(first) - line_.at(first.x)) * (mean(second) - line_.at(second.x));
}

double BentLine::error(Reading reading) const { return std::sqrt(covariance(reading, reading)); }

double BentLine::slope_error() const {
  const Reading left = {line_.mean_x(), true};
  const Reading right = {left.x + span_, true};
  return std::sqrt(covariance(left, left) - 2 * covariance(left, right) +
                   covariance(right, right)) /
         span_;
}

double BentLine::root_quantile(double probability) const {
  // The root is below x exactly when the line is positive at x (Fieller's argument).
  const auto below = [&](double x) {
    double sum = 0;
    for (const Bend& bend : bends_) {
      const double d = bend.shift_per_c({x, true});
      const double z = (line_.at(x) + bend.c_mean * d) /
                       std::sqrt(line_covariance(x, x) + bend.c_variance * d * d);
      sum += bend.probability * std::erfc(-z / std::numbers::sqrt2) / 2;
    }
    return sum;
  };
  const double reach = line_.mean_y() / slope();
  double low = line_.mean_x() - 10 * reach;
  double high = line_.mean_x() + span_;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = std::midpoint(low, high);
    (below(middle) < probability ? low : high) = middle;
  }
  return low;
}

double BentLine::knee_quantile(double probability) const {
  double sum = 0;
  for (const Bend& bend : bends_) {
    sum += bend.probability;
    if (sum >= probability) {
      return bend.knee;
    }
  }
  return bends_.back().knee;
}

}  // namespace zmelt::extrapolation
