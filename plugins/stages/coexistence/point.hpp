// What the search finds at one pressure.
#pragma once

#include <string>
#include <vector>

#include "two_phase/task.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::coexistence {

struct Replica {
  two_phase::Task task;
  two_phase::Result result;
  /// Its own estimate of T_m; `missing` if it lost a phase.
  double melting_temperature_K = missing;
};

struct Point {
  double pressure_GPa = 0;
  /// Why there is no melting point, if the search failed.
  std::string failure = {};
  std::vector<std::string> warnings = {};
  Interval melting_temperature_K = {};
  bool reached_precision = false;
  std::vector<Replica> replicas = {};
  double relaxation_ps = missing;
  /// The pressure across the two-phase cell, less that along it.
  double stress_GPa = missing;
  /// For one atom.
  double latent_heat_eV = missing;
  double solid_volume_A3 = missing;
  double liquid_volume_A3 = missing;
  /// Of every simulation that the search asked for.
  double atom_steps = 0;

  /// Clausius and Clapeyron's dT/dP.
  double slope_K_per_GPa() const {
    return melting_temperature_K.value * (liquid_volume_A3 - solid_volume_A3) /
           (latent_heat_eV * GPa_per_eV_per_A3);
  }
};

}  // namespace zmelt::coexistence
