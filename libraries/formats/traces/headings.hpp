// What the name of a column of a trace means.
#pragma once

#include <optional>
#include <string_view>

namespace zmelt::traces {

enum class Role { step, time, temperature, pressure, energy, potential, kinetic, other };

struct Heading {
  Role role = Role::other;
  /// Converts to ps, K, eV or GPa. None if no unit is stated, and `missing` for an unknown one.
  std::optional<double> factor = {};
};

/// Letter case and punctuation do not count, nor do LAMMPS's prefixes as in "c_thermo_temp".
Heading read_heading(std::string_view name);

/// Whether a name opens with LAMMPS's mark for a compute, a fix or a variable.
bool has_lammps_prefix(std::string_view name);

}  // namespace zmelt::traces
