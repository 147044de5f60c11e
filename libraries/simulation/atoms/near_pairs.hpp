// All pairs of points within a range in a periodic box, by linked cells, in plain double precision.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::atoms {

struct NearPair {
  std::size_t i = 0;
  std::size_t j = 0;
  /// From the image of j to i.
  Vector3 separation = {};
};

/// Each pair once for every periodic image within range, a point's own images included, in an
/// order that depends only on the arguments. The points must be finite.
void find_near_pairs(std::span<const Vector3> points, const Vector3& box, double range,
                     std::vector<NearPair>& pairs);

}  // namespace zmelt::atoms
