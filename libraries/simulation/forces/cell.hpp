// How the engine lays the atoms of a box out in memory.
//
// A quantity with three components is one flat array: all x, then all y, then all z, each `stride`
// long. An atom's place in it is its slot. Four slots in a row form a cluster. Slots past the last
// atom are padding, and stay zero.
#pragma once

#include <cstddef>
#include <span>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"

namespace zmelt::forces {

using atoms::Box;
using atoms::difference;
using atoms::dot;

inline constexpr std::size_t cluster_size = 4;
/// The most float lanes of any vector target.
inline constexpr std::size_t most_lanes = 16;

constexpr std::size_t round_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

struct Cell {
  Box box;
  std::size_t atoms = 0;
  /// The nearest-neighbour distance of the starting crystal.
  double spacing_A = 0;

  std::size_t stride() const { return round_up(atoms, most_lanes); }
  std::size_t clusters() const { return round_up(atoms, cluster_size) / cluster_size; }

  Vector3 vector_at(std::span<const double> components, std::size_t slot) const {
    return {components[slot], components[stride() + slot], components[2 * stride() + slot]};
  }
};

}  // namespace zmelt::forces
