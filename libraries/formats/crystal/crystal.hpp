// The starting cell of a run: atoms in a periodic orthorhombic box.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::crystal {

inline constexpr std::size_t most_atoms = 2000000;

/// One kind of atom, as the input describes it.
struct Species {
  /// Empty if the input names none.
  std::string element = {};
  /// The number that the file gives this type of atom, or else 0.
  std::size_t type_number = 0;
  std::optional<double> mass_amu = {};
  /// `missing` if its atoms have different charges.
  double charge_e = 0;
  /// The element that the file's title gives it, or else 0.
  int atomic_number_in_title = 0;

  /// For messages, such as "Cu" or "type 2".
  std::string in_words() const;
};

struct Crystal {
  Vector3 box_A = {};
  /// In the order of the input, measured from the box's corner. They may lie outside the box.
  std::vector<Vector3> positions_A;
  /// Those that have atoms, in the order of first appearance.
  std::vector<Species> species = {};
  /// For each atom, a place in `species`.
  std::vector<std::size_t> species_of_atom = {};
  /// Whole sentences on how it differs from what its file says.
  std::vector<std::string> warnings = {};
  /// False if the settings give too little for a run's cell, so that a few repeats stand in.
  bool has_size = true;
};

/// The settings "lattice", "structure", "cells" and "scale" of a system.
std::vector<Setting> crystal_settings();
/// Builds the lattice or reads the structure file, and repeats it. Throws InputError.
Crystal make_crystal(const Settings& system);
/// Throws InputError, for a crystal that has no size.
[[noreturn]] void ask_for_cells(const Settings& system);

/// How far apart the atoms are, periodic images included. Takes time N log N however they lie.
struct Spacing {
  /// The median distance from an atom to its nearest neighbour.
  double typical_A = 0;
  double closest_A = 0;
  /// Counted from 0. They are one atom twice if the closest pair is an atom and its own image.
  std::array<std::size_t, 2> closest_atoms = {};
};
Spacing measure_spacing(const Crystal& crystal);
/// The same, for what `make_crystal` gave. Throws InputError if it has no two atoms, or if two
/// overlap.
Spacing checked_spacing(const Crystal& crystal, const Settings& system);

}  // namespace zmelt::crystal
