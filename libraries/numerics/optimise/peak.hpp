// Finds the maximum of a log-likelihood or a log posterior, and the shape of the peak around it.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace zmelt::optimise {

/// A logarithm of a density, over coordinates in which a unit step is a large one. It is −∞ where
/// the density is zero, and never NaN. What it throws passes through.
using LogDensity = std::function<double(std::span<const double>)>;

struct Peak {
  std::vector<double> position;
  double height = 0;
  /// The inverse of minus the Hessian, row by row. It is always positive definite: a direction
  /// without curvature gets a very large variance.
  std::vector<double> covariance;
  /// One standard deviation along each axis of the peak, one axis after another.
  std::vector<double> axes;
};

/// Nelder and Mead's simplex, within `reach` of the start in each coordinate. It copes with a poor
/// start and with regions of zero density, but is slow beyond about ten dimensions.
std::vector<double> simplex_search(const LogDensity& function, std::vector<double> start,
                                   double reach);

/// Newton's method on finite differences, from a start of finite height. The differences are taken
/// along the axes of the peak as last measured, so correlations near 1 do no harm.
Peak climb(const LogDensity& function, std::span<const double> start);

/// Whether the function grows without bound towards a nearby edge, beyond which it is −∞. A
/// likelihood does so when a density is infinite at a threshold that can be moved onto a datum.
bool diverges_near(const LogDensity& function, std::span<const double> position);

}  // namespace zmelt::optimise
