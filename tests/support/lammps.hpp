// The energy, pressure and forces of one cell at rest, from LAMMPS (run live) and from zmelt.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/support.hpp"
#include "zmelt/system.hpp"

namespace zmelt::test {

inline const std::string lammps_potentials = "/usr/share/lammps/potentials/";

struct Atoms {
  Vector3 box_A = {};
  std::vector<Vector3> positions_A;
  /// Of each atom type. The atoms take them in turn.
  std::vector<std::string> elements = {"X"};
};

struct Statics {
  double energy_eV = 0;
  double pressure_GPa = 0;
  std::vector<Vector3> forces_eV_per_A;
  /// Only from LAMMPS, as in CoupledSample.
  std::array<double, 6> pressure_tensor_GPa = {};
};

/// A cell of "fcc" or "bcc" with `vacancies` atoms taken out, and each coordinate of the others
/// moved by up to a tenth of the neighbour distance: about as far as just before melting.
Atoms disordered_cell(const std::string& lattice, double constant_A, std::array<int, 3> cells,
                      std::size_t vacancies, std::uint32_t seed = 1);
/// Such an fcc cell, with the elements in random places.
Atoms random_alloy(const std::vector<std::string>& elements, double constant_A,
                   std::array<int, 3> cells = {4, 4, 5});
std::string as_extended_xyz(const Atoms& atoms);
std::string as_lammps_data(const Atoms& atoms);

/// Runs a script in one process, and returns its screen output. Throws Error if LAMMPS fails.
std::string run_lammps(const std::string& script);

struct LammpsJob {
  Atoms atoms;
  /// In metal units, such as "pair_style morse 6\npair_coeff 1 1 0.34 1.36 2.87".
  std::string pair_commands;
};
/// LAMMPS is slow to start, so it takes many jobs at once.
std::vector<Statics> lammps_statics(const std::vector<LammpsJob>& jobs);

/// "double", then each vector target of this processor.
std::vector<std::string> kernel_names();
/// Runs the command's trajectory stage. `system` holds the system's keys as JSON, without the
/// braces, the integrator or the precision. Throws Error if the command fails.
Statics zmelt_statics(const Scratch& scratch, const std::string& system, const std::string& kernel,
                      const std::string& plugin_path = "");
/// The atoms and forces of a trajectory's final.xyz.
Snapshot read_final_frame(const std::string& path);

/// The RMS difference over the RMS of `expected`.
double relative_rms(const std::vector<Vector3>& found, const std::vector<Vector3>& expected);

}  // namespace zmelt::test
