// A cell as a file that OVITO and ASE open.
#pragma once

#include <span>
#include <string>

#include "zmelt/system.hpp"

namespace zmelt::protocols {

/// An atom with at least this share of the warm crystal's order belongs to the crystal.
inline constexpr double least_crystal_order = 0.5;

/// The atoms are wrapped into the box. If their orders are given, as shares of the warm crystal's,
/// two more columns have that, and 1 for an atom of the crystal.
std::string extended_xyz(const Snapshot& cell, double pressure_GPa,
                         std::span<const double> orders = {});

}  // namespace zmelt::protocols
