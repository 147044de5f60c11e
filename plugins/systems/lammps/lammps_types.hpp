// The masses and the charges of LAMMPS's atom types.
#pragma once

#include "crystal/atom_types.hpp"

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
  /// 0 if it is not known.
  int atomic_number = 0;
};

/// From the settings "masses_amu" and "charges_e". Throws InputError.
std::vector<AtomType> with_masses_and_charges(std::span<const crystal::AtomType> types,
                                              const Settings& system);

}  // namespace zmelt::lammps
