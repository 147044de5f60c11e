#include "protocols/scales.hpp"

#include <cmath>

#include "atoms/box.hpp"

namespace zmelt::protocols {

double thermal_time_ps(double volume_A3, double mass_amu, double temperature_K) {
  return std::cbrt(volume_A3) *
         std::sqrt(mass_amu * eV_per_amu_A2_per_ps2 / (boltzmann_eV_per_K * temperature_K));
}

double rough_melting_temperature_K(double bulk_modulus_GPa, double volume_A3) {
  return bulk_modulus_GPa * volume_A3 / (100 * GPa_per_eV_per_A3 * boltzmann_eV_per_K);
}

double rough_melting_temperature_K(const CoupledSystem& system, Snapshot crystal) {
  const auto pressure_GPa = [&] {
    const CoupledSample at_rest = system.start_coupled(crystal, 0, 0)->sample();
    return (at_rest.pressure_GPa[0] + at_rest.pressure_GPa[1] + at_rest.pressure_GPa[2]) / 3;
  };
  const double volume_A3 =
      atoms::Box(crystal.box_A).volume_A3() / static_cast<double>(crystal.positions_A.size());
  const double first_GPa = pressure_GPa();
  constexpr double strain = 0.005;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    crystal.box_A[axis] *= 1 - strain;
    for (Vector3& position : crystal.positions_A) {
      position[axis] *= 1 - strain;
    }
  }
  const double modulus_GPa = (pressure_GPa() - first_GPa) / (3 * strain);
  return rough_melting_temperature_K(std::abs(modulus_GPa) + 5 * std::abs(first_GPa), volume_A3);
}

}  // namespace zmelt::protocols
