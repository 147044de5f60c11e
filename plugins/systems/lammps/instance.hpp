// One cell in one LAMMPS process.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "child.hpp"
#include "force_field.hpp"

namespace zmelt::lammps {

inline constexpr double GPa_per_bar = 1e-4;
/// How far beyond the cutoff the neighbour list reaches.
inline constexpr double skin_A = 1;

/// What a pair style needs of LAMMPS. Each starts as LAMMPS's default.
struct Needs {
  bool newton_off = false;
  double communication_cutoff_A = 0;
  /// For one atom: how many the list can take, and how many there are in the system's cell.
  int room_for_neighbours = 2000;
  double neighbours = 0;

  /// For all but `newton_off`, which must come before the cell.
  std::string commands() const;
  bool operator==(const Needs&) const = default;
};

struct PairPoint {
  double distance_A = 0;
  double energy_eV = 0;
  double force_eV_per_A = 0;
};

/// What all runs of one system share.
struct Model {
  std::string program;
  std::vector<AtomType> types;
  bool has_charges = false;
  ForceField force_field;
  Needs needs;
  double timestep_ps = 0;
  double drift_limit = 0;

  /// Of each atom, counted from 0.
  std::vector<std::size_t> types_in(const Snapshot& cell) const;
  std::vector<double> masses_amu(const Snapshot& cell) const;
};

class Instance {
 public:
  /// The atoms start at rest, and nothing moves them yet. `quantities` are the thermo keywords that
  /// `run` returns, and `definitions` the commands that those need. The model must outlive it. With
  /// `checked`, a command that LAMMPS refuses is an InputError at the setting that it came from.
  Instance(const Model& model, const Snapshot& cell, const std::string& definitions,
           std::span<const char* const> quantities, const Settings* checked = nullptr);

  /// These three must be followed by `set_up`. The first returns what Child's does.
  std::string_view execute(const std::string& commands) { return child_.execute(commands); }
  void set_velocities(std::span<const Vector3> velocities_A_per_ps);
  /// Takes the cell's box and positions. False, with no change, if its atoms are not these.
  bool load(const Snapshot& cell);
  /// Lets changes take effect, and computes the forces.
  void set_up();
  void advance(std::int64_t steps);

  /// As of the last step, in the order given. All are finite.
  const std::vector<double>& quantities() const { return quantities_; }
  /// As LAMMPS has it. None if the type has no atoms, and `missing` if nothing has set it.
  std::optional<double> mass_amu(std::size_t type);
  /// At even distances, for two uncharged atoms of these types. Throws Error for a many-body style.
  std::vector<PairPoint> pair_curve(std::size_t type, std::size_t other, double from_A,
                                    double to_A);
  /// Not wrapped into the box.
  std::vector<Vector3> positions_A() { return dump("").positions_A; }
  std::vector<Vector3> velocities_A_per_ps();
  Snapshot snapshot();
  /// Throws Error if an energy that should be conserved has drifted.
  void check_drift(double now_eV, double first_eV, double kinetic_eV) const;
  /// Ends the process, and returns the end of its screen output.
  std::string finish() { return child_.finish(); }

 private:
  void run(const std::string& command);
  void read_dump(const Vector3& box_A, const char* columns, std::span<const Vector3> vectors,
                 const char* options);
  struct Dump {
    Vector3 box_A = {};
    std::vector<Vector3> positions_A;
    /// From the three further columns, if there are any.
    std::vector<Vector3> more;
  };
  Dump dump(std::string_view more_columns);

  const Model& model_;
  std::vector<std::size_t> types_;
  Child child_;
  std::string print_command_;
  std::vector<double> quantities_;
  std::int64_t step_ = 0;
};

}  // namespace zmelt::lammps
