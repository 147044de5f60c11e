// A straight line that may bend below a knee: y = line(x) + c·q(x). Either q is the parabola
// (knee − x)² below the knee, or it rounds the line's corner at zero off with an exponential tail.
//
// Choosing one knee and then treating it as known makes intervals too narrow. So this is the
// posterior averaged over knees and both shapes. For each the model is linear, and its posterior is
// Gaussian.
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

/// Where to evaluate the whole curve or, if `straight`, its straight part carried on below the
/// knee.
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
  double slope() const { return mean({1 + line_.mean_x(), true}) - mean({line_.mean_x(), true}); }
  double slope_error() const;
  /// Of the x at which the straight part is zero. The slope must be clearly positive.
  double root_quantile(double probability) const;
  /// With no bend, the knee is at the first point.
  double knee_quantile(double probability) const;
  /// Of the best knee.
  double chi_square() const { return chi_square_; }

 private:
  /// The posterior given one knee, in the symbols of bent_line.cpp.
  struct Bend {
    double knee = 0;
    /// Of a rounded bend; 0 for a parabola.
    double width = 0;
    double probability = 0;
    double c_mean = 0;
    double c_variance = 0;
    /// Lq.
    numerics::LineFit line_through_q = {};

    double q(double x) const;
    /// d(x).
    double shift_per_c(Reading reading) const;
  };

  /// C(x, x′).
  double line_covariance(double first, double second) const;

  /// Ly, and the sum of the points' weights.
  numerics::LineFit line_;
  double weight_ = 0;
  double span_;
  double chi_square_;
  std::vector<Bend> bends_;
};

}  // namespace zmelt::extrapolation
