// A periodic box with right angles, and a corner at 0.
#pragma once

#include <cmath>

#include "zmelt/system.hpp"

namespace zmelt::atoms {

struct Box {
  /// The SDK gives a box as its edges, which convert by themselves.
  Box(const Vector3& edges = {}) : edges_A(edges) {}

  double volume_A3() const { return edges_A[0] * edges_A[1] * edges_A[2]; }

  Vector3 fractions_of(const Vector3& point_A) const {
    return {point_A[0] / edges_A[0], point_A[1] / edges_A[1], point_A[2] / edges_A[2]};
  }

  Vector3 point_at(const Vector3& fractions) const {
    return {fractions[0] * edges_A[0], fractions[1] * edges_A[1], fractions[2] * edges_A[2]};
  }

  /// The point's image inside the box.
  Vector3 wrapped(Vector3 point_A) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      point_A[axis] -= edges_A[axis] * std::floor(point_A[axis] / edges_A[axis]);
    }
    return point_A;
  }

  /// The point's image that is nearest to the anchor.
  Vector3 nearest_image(Vector3 point_A, const Vector3& anchor_A = {}) const {
    // std::round is a library call on plain x86-64, and this is in inner loops.
    const auto nearest_whole = [](double x) { return (x + 0x1.8p52) - 0x1.8p52; };
    for (std::size_t axis = 0; axis < 3; ++axis) {
      point_A[axis] -=
          edges_A[axis] * nearest_whole((point_A[axis] - anchor_A[axis]) / edges_A[axis]);
    }
    return point_A;
  }

  Vector3 edges_A;
};

}  // namespace zmelt::atoms
