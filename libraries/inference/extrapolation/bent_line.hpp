// A straight line that may bend below a knee: y = line(x) + c·(knee − x)² for x < knee.
//
// Choosing one knee and then treating it as known makes intervals too narrow. So this is the
// posterior averaged over knees. For each knee the model is linear and its posterior is Gaussian.
#pragma once

#include <span>
#include <vector>

#include "line_fit/line_fit.hpp"

namespace zmelt::extrapolation {

struct Point {
  double x = 0;
  double y = 0;
  double error = 0;
};

/// The prior's scales, from a rough line slope·(x − root).
struct BendPrior {
  double root = 0;
  double slope = 0;
  double highest_knee = 0;
};

/// A value of the whole curve, or of its straight part carried on below the knee.
struct Reading {
  double x = 0;
  bool straight = false;
};

class BentLine {
 public:
  /// Three or more points, rising in x.
  BentLine(std::span<const Point> points, const BendPrior& prior);

  double mean(Reading reading) const;
  double covariance(Reading first, Reading second) const;
  double error(Reading reading) const;
  double slope() const { return mean({1 + plain_.mean_x(), true}) - mean({plain_.mean_x(), true}); }
  double slope_error() const;
  /// Of the x at which the straight part is zero. The slope must be clearly positive.
  double root_quantile(double probability) const;
  /// With no bend, the knee is at the first point.
  double knee_quantile(double probability) const;
  /// The χ² of the best knee.
  double misfit() const { return misfit_; }

 private:
  struct Bend {
    double knee = 0;
    double weight = 0;
    /// The posterior mean and variance of c.
    double curvature = 0;
    double variance = 0;
    /// The part of (knee − x)² that the line absorbs.
    numerics::LineFit absorbed = {};

    /// How far a reading moves from the plain line for each unit of c.
    double lever(Reading reading) const;
  };

  double plain_covariance(double first, double second) const;

  /// The least-squares line through all points, and the sum of their weights.
  numerics::LineFit plain_;
  double weight_ = 0;
  double span_;
  double misfit_;
  std::vector<Bend> bends_;
};

}  // namespace zmelt::extrapolation
