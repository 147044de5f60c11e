// A cell as a file that OVITO and ASE open.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "zmelt/system.hpp"

namespace zmelt::protocols {

/// What follows each atom's position.
struct AtomColumns {
  /// As in ":order:R:1".
  std::string properties = {};
  std::function<std::string(std::size_t atom)> cells = {};
};

/// The atoms are wrapped into the box. The facts are words of the form key=value.
std::string extended_xyz(const Snapshot& cell, const std::string& facts, const AtomColumns& more);

/// An atom with at least this share of the warm crystal's order belongs to the crystal.
inline constexpr double least_crystal_order = 0.5;

/// If the atoms' orders are given, as shares of the warm crystal's, two more columns have that, and
/// 1 for an atom of the crystal.
std::string extended_xyz(const Snapshot& cell, double pressure_GPa,
                         std::span<const double> orders = {});

}  // namespace zmelt::protocols
