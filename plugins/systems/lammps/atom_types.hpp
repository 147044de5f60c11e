// LAMMPS's numbered atom types: which element each is, with its mass and its charge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "crystal/crystal.hpp"

namespace zmelt::lammps {

struct AtomType {
  /// No two types have the same.
  std::string element;
  /// `missing` if only the potential can give it.
  double mass_amu = 0;
  double charge_e = 0;
  /// If not, a mass that the potential's file sets replaces it.
  bool mass_is_settled = false;
  std::optional<double> structure_mass_amu = {};
};

struct TypedCell {
  /// Type 1 comes first.
  std::vector<AtomType> types;
  /// It names each atom by its type's element.
  Snapshot cell;
};

/// From the settings "elements", "masses_amu" and "charges_e". Throws InputError.
TypedCell assign_types(const crystal::Crystal& crystal, const Settings& system);

}  // namespace zmelt::lammps
