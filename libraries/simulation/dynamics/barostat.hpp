// Andersen's barostat, J. Chem. Phys. 72, 2384 (1980), for the strain ε = ln L of each free edge.
// It adds P·V + Σ p²/2W to the energy. Its move is one Verlet step in (ε, p), with the atoms fixed
// in fractions of the box and their velocities scaled by 1/L. The force on p is (P_aa − P)·V. With
// a thermostat, p also has friction and noise.
#pragma once

#include "dynamics/stepper.hpp"
#include "random/random_stream.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {

/// It holds only numbers, so that a checkpoint can copy it.
class Barostat {
 public:
  Barostat() = default;
  /// It will move once in each interval. The box starts at rest.
  Barostat(const Conditions& conditions, double interval_ps, Stepper& stepper);

  bool is_on() const;
  /// What it adds to the atoms' energy.
  double energy_eV(const Stepper& stepper) const;
  /// The friction and the noise of one interval.
  void thermalise(Stepper& stepper, numerics::RandomStream& random);
  void move(Stepper& stepper);

 private:
  void choose_mass(Stepper& stepper);

  double pressure_eV_per_A3_ = 0;
  std::array<bool, 3> free_edges_ = {};
  /// `missing` without a thermostat.
  double temperature_K_ = missing;
  double interval_ps_ = 0;
  double frequency_per_ps_ = 0;
  /// dε/dt of each edge.
  Vector3 strain_rate_per_ps_ = {};
  /// W, and the volume for which it was chosen.
  double mass_eV_ps2_ = 0;
  double volume_of_mass_A3_ = 0;
};

}  // namespace zmelt::dynamics
