// Systems in LAMMPS that are quick to simulate.
#pragma once

#include <cstdlib>

#include "support/campaign.hpp"
#include "zmelt/system.hpp"

namespace zmelt::test {

/// 108 atoms of the paper's argon. `extra` is more members, each with a comma before it.
inline std::string lammps_argon(const std::string& extra = "") {
  return fmt::format(R"({{"plugin": "lammps", "timestep_fs": 2,
      "lattice": {{"type": "fcc", "constant_A": 4.2, "cells": [3, 3, 3], "element": "Ar"}},
      "pair_style": "lj/cut 6.3", "pair_coeff": "1 1 {} 3.41"{}}})",
                     119.8 * boltzmann_eV_per_K, extra);
}

inline std::string pipeline_of(const std::string& system, const std::string& stages) {
  return fmt::format(R"({{"system": {}, "stages": [{}]}})", system, stages);
}

inline const std::string at_rest = R"({"name": "run", "plugin": "trajectory", "steps": 0})";
inline const std::string quick_melts = R"({"name": "melts", "plugin": "ensemble", "runs": 3,
    "initial_temperatures_K": 15000, "window_ps": 1, "settle_ps": 0.4})";

/// The entry of the environment that makes this shell script stand in for LAMMPS. In the script,
/// $lmp is the LAMMPS under test.
inline std::string wrapper(const Scratch& scratch, const std::string& script) {
  const char* chosen = std::getenv("ZMELT_LAMMPS");
  const std::string file = scratch.write(
      "wrapper",
      fmt::format("#!/bin/bash\nlmp='{}'\n{}\n", chosen == nullptr ? "lmp" : chosen, script));
  std::filesystem::permissions(file, std::filesystem::perms::owner_all);
  return "ZMELT_LAMMPS=" + file;
}

/// One that passes LAMMPS's commands through a script for sed.
inline std::string rewriting_wrapper(const Scratch& scratch, const std::string& script) {
  return wrapper(scratch,
                 fmt::format(R"(exec "$lmp" "$@" < <(exec sed -u '{}' 3>&- 2>&-))", script));
}

inline double energy_in(const Scratch& scratch) {
  return read_json(scratch.path("out/run/summary.json")).at("initial_total_energy_eV").number();
}

}  // namespace zmelt::test
