#include "dynamics/thermostat.hpp"

#include <algorithm>

namespace zmelt::dynamics {

// Equation A7 of Bussi et al.
void Thermostat::act(Stepper& stepper, double interval_ps, numerics::RandomStream& random) const {
  const double kinetic_eV = stepper.kinetic_eV();
  const double kept = std::exp(-interval_ps / relaxation_ps);
  const double share_eV = (1 - kept) * boltzmann_eV_per_K * temperature_K / 2;
  const double root = std::sqrt(kept * kinetic_eV) + std::sqrt(share_eV) * random.normal();
  const double new_eV =
      root * root + share_eV * 2 * random.gamma((stepper.degrees_of_freedom() - 1) / 2);
  const double factor = kinetic_eV > 0 ? std::sqrt(new_eV / kinetic_eV) : 1;
  std::ranges::for_each(stepper.state().velocity(), [&](double& each) { each *= factor; });
}

}  // namespace zmelt::dynamics
