// Sampling coordinates that the data fix almost separately, whatever they leave open. T*, γ and ζ
// keep their own. α and β, whose correlation is near 1, give way to the values of a at two
// temperatures; θ₀ and η give way to the mean and the difference of ln θ at two others.
#pragma once

#include <memory>
#include <vector>

#include "zmelt/law.hpp"

namespace zmelt::seven_parameter {

struct AnchorPair {
  double cold_K = 0;
  double hot_K = 0;
};

struct Anchors {
  double base_K = 0;
  /// The temperatures at which the data best determine a, and θ. All lie above T_base.
  AnchorPair mean;
  AnchorPair scale;
  /// The unit of a.
  double typical = 0;
};

std::unique_ptr<Coordinates> anchored_coordinates(std::vector<Parameter> bounded, Anchors anchors);

}  // namespace zmelt::seven_parameter
