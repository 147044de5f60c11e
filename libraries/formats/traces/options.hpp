// What the user says of a trace, and what its format says.
#pragma once

#include <string>

#include "zmelt/value.hpp"

namespace zmelt::traces {

struct Options {
  double timestep_fs = missing;
  /// The temperature's: a name, or a number from 1.
  std::string column = {};
  /// "fs", "ps" or "ns", for a time column that states none.
  std::string time_unit = {};
  /// ε/k_B, for reduced units.
  double epsilon_K = missing;
  /// One of LAMMPS's unit styles.
  std::string units = {};
  /// Of each run, in a file that holds several and does not show where they begin.
  double run_length_ps = missing;
};

/// The size of a file's units, for the columns that state none; `missing` where it is not known.
struct Units {
  double time_ps = missing;
  double energy_eV = missing;
  double pressure_GPa = missing;
  double timestep_ps = missing;
  double temperature_K = missing;
  bool timestep_varies = false;
};

}  // namespace zmelt::traces
