// The scales of temperature and time that make a search the same for every material.
#pragma once

#include "zmelt/coupling.hpp"

namespace zmelt::protocols {

/// The time that an atom at the thermal speed √(k_B T/m) takes to cross one spacing, which is the
/// cube root of its volume. It is 0.6 ps for melting copper. Diffusion and the motion of an
/// interface take about as many thermal times in any simple material.
double thermal_time_ps(double volume_A3, double mass_amu, double temperature_K);

/// Within a factor of about two: k_B T = B·v/100, for the static bulk modulus B.
double rough_melting_temperature_K(double bulk_modulus_GPa, double volume_A3);
/// The same for this crystal at its own volume, where it has the pressure P. With |B| + 5|P| for B,
/// that is positive even if it is unstable.
double rough_melting_temperature_K(const CoupledSystem& system, Snapshot crystal);

}  // namespace zmelt::protocols
