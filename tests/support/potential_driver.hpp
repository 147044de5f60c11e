// The one driver that compares a potential with LAMMPS, on the oracle and on each vector target.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "support/catch.hpp"
#include "support/lammps.hpp"

namespace zmelt::test {

struct Comparison {
  /// The pipeline's "potential", and the commands that mean the same to LAMMPS.
  std::string potential;
  std::string pair_commands;
  Atoms atoms;
};

struct Tolerances {
  double oracle;
  double vector;
};

/// Forces are judged by their relative RMS error. Energy and pressure can pass through zero, so
/// their scales are at least the work of the RMS force over 1 Å, for each atom.
/// With ZMELT_PRINT_ERRORS set, it prints what it measures.
inline void compare_with_lammps(const std::vector<Comparison>& comparisons, Tolerances tolerances,
                                const std::string& plugin_path = "") {
  std::vector<LammpsJob> jobs;
  jobs.reserve(comparisons.size());
  for (const Comparison& comparison : comparisons) {
    jobs.push_back({comparison.atoms, comparison.pair_commands});
  }
  const std::vector<Statics> references = lammps_statics(jobs);
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const auto& [potential, commands, atoms] = comparisons[i];
    const Statics& expected = references[i];
    double squares = 0;
    for (const auto& [x, y, z] : expected.forces_eV_per_A) {
      squares += x * x + y * y + z * z;
    }
    const double work_eV = std::sqrt(squares * static_cast<double>(atoms.positions_A.size()));
    const double stress_GPa = 160.2 * work_eV / (atoms.box_A[0] * atoms.box_A[1] * atoms.box_A[2]);

    const Scratch scratch;
    scratch.write("cell.xyz", as_extended_xyz(atoms));
    for (const std::string& kernel : kernel_names()) {
      const std::string label =
          fmt::format("{} {} atoms {}", potential, atoms.positions_A.size(), kernel);
      INFO(label);
      const Statics found = zmelt_statics(
          scratch,
          fmt::format(R"("structure": "cell.xyz", {}"potential": {})",
                      atoms.elements.size() == 1 ? R"("mass_amu": 1, )" : "", potential),
          kernel, plugin_path);
      const double force_error = relative_rms(found.forces_eV_per_A, expected.forces_eV_per_A);
      const double energy_error = std::abs(found.energy_eV - expected.energy_eV) /
                                  std::max(std::abs(expected.energy_eV), work_eV);
      const double pressure_error = std::abs(found.pressure_GPa - expected.pressure_GPa) /
                                    std::max(std::abs(expected.pressure_GPa), stress_GPa);
      const double tolerance = kernel == "double" ? tolerances.oracle : tolerances.vector;
      CHECK(force_error < tolerance);
      CHECK(energy_error < tolerance);
      // LAMMPS's factor from eV/Å³ to bar is 8e-8 below today's.
      CHECK(pressure_error < tolerance + 1e-7);
      if (std::getenv("ZMELT_PRINT_ERRORS") != nullptr) {
        fmt::print("{}: force {:.1e} energy {:.1e} pressure {:.1e}\n", label, force_error,
                   energy_error, pressure_error);
      }
    }
  }
}

}  // namespace zmelt::test
