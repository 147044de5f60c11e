// What the name of a column of a trace means.
#pragma once

#include <string_view>

#include "text/column_name.hpp"

namespace zmelt::traces {

/// The `conserved` energy includes a thermostat's, and the total `energy` does not.
enum class Role { step, time, temperature, pressure, energy, potential, kinetic, conserved, other };

/// LAMMPS's prefixes, as in "c_thermo_temp", do not count.
text::Named<Role> read_heading(std::string_view name);

/// Whether a name opens with LAMMPS's mark for a compute, a fix or a variable.
bool has_lammps_prefix(std::string_view name);

}  // namespace zmelt::traces
