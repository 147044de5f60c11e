#include "fitted_eam/form.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::fitted_eam {

ValueAndSlope PairSpline::operator()(double distance_A) const {
  ValueAndSlope energy;
  for (std::size_t k = 0; k < knots_A.size(); ++k) {
    const double depth_A = std::max(knots_A[k] - distance_A, 0.0);
    energy.value += coefficients_eV_per_A3[k] * depth_A * depth_A * depth_A;
    energy.slope -= 3 * coefficients_eV_per_A3[k] * depth_A * depth_A;
  }
  return energy;
}

ValueAndSlope Density::operator()(double distance_A) const {
  const double depth = std::max(1 - distance_A / range_A, 0.0);
  const double cube = scale * depth * depth * depth;
  return {cube * depth, -4 * cube / range_A};
}

ValueAndSlope EmbeddingPolynomial::operator()(double density) const {
  const double inside = std::clamp(density, lowest_density, highest_density);
  const double x = inside - 1;
  const auto& [c0, c1, c2, c3, c4] = coefficients_eV;
  const ValueAndSlope energy = {c0 + x * (c1 + x * (c2 + x * (c3 + x * c4))),
                                c1 + x * (2 * c2 + x * (3 * c3 + x * 4 * c4))};
  const double beyond = density - inside;
  if (beyond == 0) {
    return energy;
  }
  // A slope that leads away from the data turns within a quarter of the usual density.
  const double curvature =
      std::max(2 * c2 + x * (6 * c3 + x * 12 * c4), 4 * std::abs(energy.slope));
  return {energy.value + beyond * (energy.slope + beyond * curvature / 2),
          energy.slope + beyond * curvature};
}

}  // namespace zmelt::fitted_eam
