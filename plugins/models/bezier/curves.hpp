// Bézier curves of degree n, in the temperature scaled to u between 0 and 1:
//
//   y(u) = Σᵢ cᵢ C(n, i) uⁱ (1 − u)ⁿ⁻ⁱ
//
// A control point has the unit and the range of the parameter that it describes. The cᵢ are the
// points' coordinates (for a positive parameter, their logarithms), or in the direct expansion the
// points themselves. The prior is always on the coordinates: exp(−∫ y″² du / (2 roughness²)).
#pragma once

#include <memory>
#include <vector>

#include "zmelt/law.hpp"

namespace zmelt::bezier {

struct Form {
  std::size_t degree = 0;
  bool direct = false;
  double roughness = 0;
  double lowest_K = 0;
  double highest_K = 0;
};

/// NAME_0 to NAME_degree, for one parameter after another.
std::vector<Parameter> control_points(const std::vector<Parameter>& steered, std::size_t degree);

std::unique_ptr<Curves> make_curves(const Form& form, const Distribution& distribution,
                                    std::span<const Estimate> estimates);

}  // namespace zmelt::bezier
