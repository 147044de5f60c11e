// The scales of temperature and time that make a search the same for every material.
#pragma once

#include "zmelt/coupling.hpp"

namespace zmelt::two_phase {

/// The time that an atom at the thermal speed √(k_B T/m) takes to cross one spacing, which is the
/// cube root of its volume. It is 0.6 ps for melting copper. Diffusion and the motion of an
/// interface take about as many thermal times in any simple material.
double thermal_time_ps(double volume_A3, double mass_amu, double temperature_K);

/// Within a factor of about two, for this crystal at its own volume v. With its static bulk modulus
/// B and pressure P, it is k_B T = (|B| + 5|P|)·v/100. That is positive even if it is unstable.
double rough_melting_temperature_K(const CoupledSystem& system, Snapshot crystal);

}  // namespace zmelt::two_phase
