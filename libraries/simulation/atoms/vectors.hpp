// Arithmetic on vectors and symmetric tensors in space.
#pragma once

#include "zmelt/system.hpp"

namespace zmelt::atoms {

/// The two axes of each component of a symmetric tensor.
inline constexpr std::array<std::array<std::size_t, 2>, 6> tensor_axes = {
    {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

inline double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double mean_of_components(const Vector3& a) { return (a[0] + a[1] + a[2]) / 3; }

inline Vector3 scaled(const Vector3& a, double factor) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline Vector3 difference(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

}  // namespace zmelt::atoms
