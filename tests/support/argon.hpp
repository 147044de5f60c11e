// The paper's dense argon, for tests that simulate.
#pragma once

#include <fmt/format.h>

#include <string>

namespace zmelt::test {

/// A "system" object with a cube of `cells` fcc cells a side. `extra` is more members, each with a
/// comma before it.
inline std::string argon_system(int cells, double cutoff_A = 8.5,
                                const std::string& integrator = "beeman", double timestep_fs = 0.5,
                                const std::string& extra = "") {
  return fmt::format(R"({{"plugin": "molecular-dynamics", "mass_amu": 39.948,
      "lattice": {{"type": "fcc", "constant_A": 4.2, "cells": [{0}, {0}, {0}]}},
      "potential": {{"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41,
                     "cutoff_A": {1}}},
      "integrator": {{"plugin": "{2}", "timestep_fs": {3}}}{4}}})",
                     cells, cutoff_A, integrator, timestep_fs, extra);
}

inline std::string argon_pipeline(int cells, const std::string& stages, double cutoff_A = 8.5) {
  return fmt::format(R"({{"system": {}, "stages": [{}]}})", argon_system(cells, cutoff_A), stages);
}

}  // namespace zmelt::test
