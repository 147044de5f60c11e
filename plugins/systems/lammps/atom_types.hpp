// LAMMPS's numbered atom types: which element each is, with its mass and its charge.
#pragma once

#include <string>
#include <vector>

#include "crystal/crystal.hpp"

namespace zmelt::lammps {

struct AtomType {
  /// No two types have the same.
  std::string element;
  double mass_amu = 0;
  double charge_e = 0;
};

struct TypedCell {
  /// Type 1 comes first.
  std::vector<AtomType> types;
  /// It names each atom by its type's element.
  Snapshot cell;
  std::vector<std::string> warnings;
};

/// From the settings "elements", "masses_amu" and "charges_e". Throws InputError.
TypedCell assign_types(const crystal::Crystal& crystal, const Settings& system);

}  // namespace zmelt::lammps
