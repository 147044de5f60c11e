// The optional part of a system: simulations of any cell of its atoms, coupled to a thermostat and
// a barostat. The stages "coexistence" and "free-energy" need it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt {

/// From CODATA 2018.
inline constexpr double eV_per_amu_A2_per_ps2 = 1.66053906660e-23 / 1.602176634e-19;
inline constexpr double GPa_per_eV_per_A3 = 160.2176634;

/// By default, constant energy and volume.
struct Conditions {
  /// Of a thermostat that gives the canonical distribution; `missing` for none.
  double temperature_K = missing;
  /// Each free edge of the box moves by itself, to keep this pressure along it. Without a
  /// thermostat, the enthalpy is then conserved.
  double pressure_GPa = 0;
  std::array<bool, 3> free_edges = {};
  /// About how long the thermostat takes to act. The box may take ten times as long.
  double relaxation_ps = 1;
  /// Empty, or whether each atom stands still. No edge is free while an atom is held.
  std::vector<bool> held = {};
};

struct CoupledSample {
  /// From 3N − 3 degrees of freedom or, if some atoms are held, from 3 for each of the others.
  /// As far as it can be, it is freed of the timestep's bias.
  double temperature_K = 0;
  /// Kinetic and potential. A truncated pair energy counts as shifted to zero at its cutoff, since
  /// that is the energy which goes with the forces.
  double energy_eV = 0;
  Vector3 box_A = {};
  /// The components xx, yy, zz, xy, xz and yz.
  std::array<double, 6> pressure_GPa = {};
  /// The share of the atoms that lie beyond the end of one of the potential's tables, if known.
  double share_beyond_table = 0;
  /// The temperature with that bias left in, from the velocities at the end of the step, if known.
  double kinetic_temperature_K = missing;
};

/// The atoms of a cell, in a form that any system can take. A checkpoint carries one simulation on
/// bit for bit, and this starts another.
struct PortableState {
  Vector3 box_A = {};
  /// The elements' names, and for each atom a place among them.
  std::vector<std::string> species = {};
  std::vector<std::size_t> species_of_atom = {};
  /// From the box's corner. They may lie outside the box.
  std::vector<Vector3> positions_A = {};
  /// Empty for atoms at rest.
  std::vector<Vector3> velocities_A_per_ps = {};
};

/// What a potential gives for a cell. The atoms' motion has no part in it.
struct CellEvaluation {
  /// A truncated pair energy counts as in CoupledSample.
  double potential_energy_eV = 0;
  std::vector<Vector3> forces_eV_per_A = {};
  /// In the order of CoupledSample's.
  std::array<double, 6> pressure_GPa = {};
};

/// Used by one thread at a time. One that blows up throws Error with the cause.
class ZMELT_API CoupledSimulation {
 public:
  virtual ~CoupledSimulation();

  virtual void impose(const Conditions& conditions) = 0;
  /// Fresh Gaussian velocities for the atoms that are not held. If none is, they have no momentum.
  virtual void draw_velocities(double temperature_K) = 0;
  virtual void advance(std::int64_t steps) = 0;
  /// Neither changes the trajectory. Positions are not wrapped into the box, whose corner is at 0.
  virtual CoupledSample sample() = 0;
  virtual Snapshot snapshot() = 0;
  /// As for Simulation, with the conditions.
  virtual std::string save() const = 0;
  virtual void restore(std::string_view state) = 0;
  /// Neither changes the trajectory. By default they throw Error. The cell may have any box, and
  /// any number of the system's atoms.
  virtual PortableState portable_state();
  virtual CellEvaluation evaluate_cell(const PortableState& cell);
};

class ZMELT_API CoupledSystem {
 public:
  virtual ~CoupledSystem();

  /// The mean mass of an atom.
  virtual double mass_amu() const = 0;
  /// Starts at rest from the box, positions and elements of `cell`. The trajectory depends only on
  /// these arguments and the calls that follow. The system must outlive it.
  virtual std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                           std::uint64_t index) const = 0;
  /// The same, with the state's velocities. By default it throws Error.
  virtual std::unique_ptr<CoupledSimulation> start_from_state(const PortableState& state,
                                                              std::uint64_t seed,
                                                              std::uint64_t index) const;
};

}  // namespace zmelt
