// The potential that the arguments of `zmelt melt` name.
#pragma once

#include <filesystem>
#include <map>

#include "cli/commands.hpp"
#include "potential_files/eam_file.hpp"

namespace zmelt::cli {

/// What the potential's plugin or style is told of the crystal's atoms.
struct Atoms {
  /// Of each atom type, as the potential's file calls it.
  std::vector<std::string> names;
  /// Only for a lattice.
  std::optional<double> mass_amu = {};
};

struct MeltPotential {
  /// Of its file, or else of its style.
  std::string name;
  /// As the pipeline names it. It is empty for --pair-style.
  std::filesystem::path file = {};
  /// On zmelt's own engine, and in LAMMPS. One may be empty.
  std::string plugin = {};
  std::string style = {};
  /// Its elements, with whatever is known of their masses and lattices.
  potential_files::EamFile described = {};
  /// Where a search for a lattice starts. Only costly potentials have one.
  double reach_A = 0;
  /// For the user, if the file's name does not show its style.
  std::string note = {};

  bool is_costly() const { return reach_A > 0; }
  /// These give 4 fs for copper and 2 fs for Si.sw. Tersoff's abrupt cutoff needs a shorter step.
  double steps_in_thermal_time() const {
    return style == "sw"                                             ? 200
           : style.starts_with("tersoff") || style.starts_with("gw") ? 400
                                                                     : 140;
  }
  /// Completes a system that has its crystal, with a timestep of 1 fs.
  void add_to(Value& system, const MeltArguments& arguments, const Atoms& atoms,
              bool prefers_lammps) const;
};

/// Throws InputError.
MeltPotential melt_potential(const MeltArguments& arguments);

/// The elements that are known to have the diamond structure.
std::map<std::string, double> diamond_constants_A();

}  // namespace zmelt::cli
