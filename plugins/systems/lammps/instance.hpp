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

/// What all runs of one system share.
struct Model {
  std::string program;
  std::vector<AtomType> types;
  bool has_charges = false;
  ForceField force_field;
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

  /// These three must be followed by `set_up`.
  void execute(const std::string& commands) { child_.execute(commands); }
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
  /// Not wrapped into the box.
  std::vector<Vector3> positions_A() { return dump("").positions_A; }
  std::vector<Vector3> velocities_A_per_ps();
  Snapshot snapshot();
  /// Throws Error if an energy that should be conserved has drifted.
  void check_drift(double now_eV, double first_eV, double kinetic_eV) const;
  /// Ends the process, and returns LAMMPS's warnings.
  std::vector<std::string> finish();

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
