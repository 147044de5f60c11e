// Stochastic velocity rescaling: Bussi, Donadio and Parrinello, J. Chem. Phys. 126, 014101 (2007).
#pragma once

#include <cmath>

#include "dynamics/stepper.hpp"
#include "random/random_stream.hpp"

namespace zmelt::dynamics {

struct Thermostat {
  /// `missing` if it is off.
  double temperature_K = missing;
  double relaxation_ps = 1;

  bool is_on() const { return !std::isnan(temperature_K); }
  /// Rescales all velocities by the exact solution for this interval.
  void act(Stepper& stepper, double interval_ps, numerics::RandomStream& random) const;
};

}  // namespace zmelt::dynamics
