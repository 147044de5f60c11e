// The level that independent series relax to, from series that start anywhere near it.
//
// In a two-phase cell at constant enthalpy, the interfaces move at a speed proportional to T − T_m,
// and their latent heat changes T. So dT/dt = −(T − T_m)/τ + noise. Integrating over a run of
// length t gives T_m = ⟨T⟩ + τ·(T_end − T_start)/t, apart from noise with a mean of zero. No part
// of a run has to be thrown away, and a poor start leaves no bias.
#pragma once

#include <span>
#include <vector>

#include "zmelt/interval.hpp"

namespace zmelt::relaxation {

/// T_m from one series of two or more values at even steps. τ is in those steps.
double level_of(std::span<const double> series, double relaxation_steps);

struct Fit {
  /// The mean of `levels`, with Student's interval from their scatter and the error of τ.
  Interval level;
  std::vector<double> levels;
  /// τ. It is no longer than five times a series.
  double relaxation_steps = 0;
};

/// Two or more series, each with three or more values.
Fit fit(std::span<const std::vector<double>> series);

}  // namespace zmelt::relaxation
