// An optional part of a system: simulations that move from its potential to a reference whose free
// energy is known. The stage "free-energy" needs it, beside the part in coupling.hpp.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "zmelt/system.hpp"

namespace zmelt {

/// It is the same for every element. Either the springs or the fluid is given.
struct Reference {
  /// k in ½k·Σ|u − ū|², where u is an atom's displacement from its start and ū is the mean of all.
  /// So the springs do not act on a shift of the whole crystal.
  double spring_eV_per_A2 = 0;
  /// ε and σ in Uhlenbeck and Ford's pair energy −ε·ln(1 − exp(−r²/σ²)).
  double fluid_energy_eV = 0;
  double fluid_length_A = 0;

  /// The pair energy is cut here, and is not shifted.
  double fluid_cutoff_A() const { return 3.8 * fluid_length_A; }
};

/// The box is fixed.
struct SwitchingConditions {
  Reference reference = {};
  /// Of a thermostat that acts on each atom by itself, as Langevin's does. One that rescales all
  /// velocities together cannot bring springs to equilibrium.
  double temperature_K = 0;
  /// The time in which the thermostat's friction slows an atom by the factor e.
  double damping_ps = 1;
};

/// Used by one thread at a time. One that blows up throws Error with the cause.
class ZMELT_API SwitchingSimulation {
 public:
  virtual ~SwitchingSimulation();

  /// Takes at least one step with the energy (1 − λ)·U + λ·U_ref, for λ from 0 to 1. Returns
  /// U − U_ref of the whole cell after the last, in eV. In U, a truncated pair energy counts as in
  /// CoupledSample.
  virtual double advance(double lambda, std::int64_t steps) = 0;
  /// It leaves the trajectory as it is. Positions are not wrapped into the box, and forces may be
  /// left out.
  virtual Snapshot snapshot() = 0;
};

class ZMELT_API SwitchingSystem {
 public:
  virtual ~SwitchingSystem();

  /// For an element as snapshots name it.
  virtual double element_mass_amu(const std::string& element) const = 0;
  /// Starts at rest from the box, positions and elements of `cell`. The trajectory depends only on
  /// these arguments and the calls that follow. The system must outlive it.
  virtual std::unique_ptr<SwitchingSimulation> start_switching(
      const Snapshot& cell, const SwitchingConditions& conditions, std::uint64_t seed,
      std::uint64_t index) const = 0;
};

}  // namespace zmelt
