// The starting cell of a run: atoms of one element in a periodic orthorhombic box.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::crystal {

inline constexpr std::size_t most_atoms = 2000000;

struct Crystal {
  Vector3 box_A = {};
  /// In the order of the input, measured from the box's corner. They may lie outside the box.
  std::vector<Vector3> positions_A;
  /// "X" if the input names none.
  std::string element = "X";
  std::optional<double> mass_amu;
};

/// The settings "lattice" and "structure" of a system.
std::vector<Setting> crystal_settings();
/// Builds the lattice or reads the structure file. Throws InputError.
Crystal make_crystal(const Settings& system);

/// How far apart the atoms are, periodic images included. Takes time N log N however they lie.
struct Spacing {
  /// The median distance from an atom to its nearest neighbour.
  double typical_A = 0;
  double closest_A = 0;
  /// Counted from 0. They are one atom twice if the closest pair is an atom and its own image.
  std::array<std::size_t, 2> closest_atoms = {};
};
Spacing measure_spacing(const Crystal& crystal);

}  // namespace zmelt::crystal
