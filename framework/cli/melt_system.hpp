// The system that `zmelt melt` makes of a potential's file and its other arguments.
#pragma once

#include "cli/commands.hpp"

namespace zmelt::cli {

inline constexpr std::string_view title_start = "The melting point of";

struct MeltSystem {
  /// As in a pipeline, with a timestep of 1 fs.
  Value settings;
  /// For the title: a file's name, or a pair style.
  std::string potential;
  /// For the title, such as "fcc Cu".
  std::string crystal;
  /// It tells this physics from that of other arguments with the same potential.
  std::string folder_suffix;
  /// The timestep is the thermal time over this.
  double steps_in_thermal_time = 0;
  /// If so, the timestep must also resolve the quickest vibration, of which that time says little.
  bool may_have_stiff_bonds = false;
  /// As in MeltArguments.
  std::string method = {};
  bool fits_eam = false;
  /// For free energies to compare with the system's own.
  std::vector<std::string> other_lattices = {};
  /// For the user, in whole lines, on choices that they did not make.
  std::string note = {};

  bool is_lammps() const { return settings.at("plugin").text() == "lammps"; }
};

/// It is on zmelt's own engine if that has the potential, unless LAMMPS is preferred for a .sw
/// file. Throws InputError.
MeltSystem melt_system(const runtime::Catalog& catalog, const MeltArguments& arguments,
                       bool prefers_lammps);

}  // namespace zmelt::cli
