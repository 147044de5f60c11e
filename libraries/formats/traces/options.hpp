// What the user says of a trace, where its file does not.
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
  /// ε/k_B, for LAMMPS's reduced units.
  double epsilon_K = missing;
};

}  // namespace zmelt::traces
