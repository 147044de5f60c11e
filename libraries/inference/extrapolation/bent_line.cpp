#include "extrapolation/bent_line.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace zmelt::extrapolation {
namespace {

constexpr int knees = 48;
/// The prior probability of no bend among the points.
constexpr double straight_share = 0.25;
/// The prior of c, in units of the c whose parabola just touches zero.
constexpr double usual_bend = 1;
constexpr double bend_spread = 0.5;

double square_below(double knee, double x) { return x < knee ? (knee - x) * (knee - x) : 0; }

}  // namespace

double BentLine::Bend::lever(Reading reading) const {
  return (reading.straight ? 0 : square_below(knee, reading.x)) - absorbed.at(reading.x);
}

BentLine::BentLine(std::span<const Point> points, const BendPrior& prior)
    : span_(points.back().x - points.front().x) {
  for (const Point& point : points) {
    plain_.add(point.x, point.y, 1 / (point.error * point.error));
    weight_ += 1 / (point.error * point.error);
  }
  misfit_ = plain_.misfit();
  const auto add_bend = [&](double knee, double share, double touching) {
    Bend bend{knee};
    for (const Point& point : points) {
      bend.absorbed.add(point.x, square_below(knee, point.x), 1 / (point.error * point.error));
    }
    double overlap = 0;
    for (const Point& point : points) {
      overlap += bend.lever({point.x}) * point.y / (point.error * point.error);
    }
    const double information = bend.absorbed.misfit();
    const double centre = usual_bend * touching;
    const double spread = std::pow(bend_spread * touching, 2);
    const double surprise = overlap - information * centre;
    bend.variance = spread / (1 + spread * information);
    bend.curvature = centre + bend.variance * surprise;
    // The logarithm of the prior times the evidence, relative to the plain line's.
    bend.weight = std::log(share) + centre * (overlap - centre * information / 2) +
                  (bend.variance * surprise * surprise - std::log1p(spread * information)) / 2;
    misfit_ = std::min(
        misfit_, plain_.misfit() - bend.curvature * (2 * overlap - bend.curvature * information));
    bends_.push_back(bend);
  };
  const double lowest = points.front().x;
  add_bend(lowest, straight_share, 0);
  const double first = std::max(lowest, prior.root);
  for (int i = 0; i < knees && prior.highest_knee > first; ++i) {
    const double knee = std::lerp(first, prior.highest_knee, (i + 0.5) / knees);
    add_bend(knee, (1 - straight_share) / knees, prior.slope / (4 * (knee - prior.root)));
  }

  const double best = std::ranges::max(bends_, {}, &Bend::weight).weight;
  double total = 0;
  for (Bend& bend : bends_) {
    bend.weight = std::exp(bend.weight - best);
    total += bend.weight;
  }
  for (Bend& bend : bends_) {
    bend.weight /= total;
  }
}

double BentLine::plain_covariance(double first, double second) const {
  const double centre = plain_.mean_x();
  return (1 + (first - centre) * (second - centre) / plain_.variance_x()) / weight_;
}

double BentLine::mean(Reading reading) const {
  double sum = plain_.at(reading.x);
  for (const Bend& bend : bends_) {
    sum += bend.weight * bend.curvature * bend.lever(reading);
  }
  return sum;
}

double BentLine::covariance(Reading first, Reading second) const {
  double sum = plain_covariance(first.x, second.x);
  for (const Bend& bend : bends_) {
    sum += bend.weight * (bend.variance + bend.curvature * bend.curvature) * bend.lever(first) *
           bend.lever(second);
  }
  return sum - (mean(first) - plain_.at(first.x)) * (mean(second) - plain_.at(second.x));
}

double BentLine::error(Reading reading) const { return std::sqrt(covariance(reading, reading)); }

double BentLine::slope_error() const {
  const Reading left = {plain_.mean_x(), true};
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
      const double lever = bend.lever({x, true});
      const double z = (plain_.at(x) + bend.curvature * lever) /
                       std::sqrt(plain_covariance(x, x) + bend.variance * lever * lever);
      sum += bend.weight * std::erfc(-z / std::numbers::sqrt2) / 2;
    }
    return sum;
  };
  const double reach = plain_.mean_y() / slope();
  double low = plain_.mean_x() - 10 * reach;
  double high = plain_.mean_x() + span_;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = std::midpoint(low, high);
    (below(middle) < probability ? low : high) = middle;
  }
  return low;
}

double BentLine::knee_quantile(double probability) const {
  double sum = 0;
  for (const Bend& bend : bends_) {
    sum += bend.weight;
    if (sum >= probability) {
      return bend.knee;
    }
  }
  return bends_.back().knee;
}

}  // namespace zmelt::extrapolation
