// What the search is to find at one pressure, and what it finds.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "protocols/crystal_name.hpp"
#include "two_phase/replica.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::coexistence {

struct Goal {
  /// `missing` for 0.5% of T_m.
  double precision_K = missing;
  double budget_atom_steps = 0;
  /// `missing` for 600 thermal times.
  double longest_replica_ps = missing;
  protocols::Repeats one_phase_repeats = {};
  protocols::Repeats two_phase_repeats = {};
  /// Of the crystal as it was given, whatever its pressure.
  double rough_melting_K = 0;
  /// Where the Z-method's T_m is to be compared, if anywhere.
  double z_method_pressure_GPa = missing;
  /// From free energies, if they are the input: T_m, and the crystal's volume there.
  Interval expected_K = {};
  double expected_volume_A3 = missing;

  double precision_at(double melting_K) const {
    return std::isnan(precision_K) ? 0.005 * melting_K : precision_K;
  }
};

struct Replica {
  bool is_hot = false;
  /// The temperature that its crystal was sized for, and the one that it started at.
  double centre_K = 0;
  double start_K = 0;
  int number = 0;
  /// Without the cell.
  two_phase::ReplicaResult result = {};
  /// Its own estimate of T_m; `missing` if it lost a phase, or the replicas do not converge.
  double melting_temperature_K = missing;

  bool coexisted() const { return result.end == protocols::Phase::both; }
};

/// For one atom, at T_m.
struct PhaseProperties {
  Interval latent_heat_eV = {};
  Interval solid_volume_A3 = {};
  Interval liquid_volume_A3 = {};
  /// Clausius and Clapeyron's dT/dP.
  Interval slope_K_per_GPa = {};
  Interval volume_change_A3 = {};
};

struct Point {
  double pressure_GPa = 0;
  protocols::CrystalName crystal = {};
  /// Of the two-phase cell.
  double atoms = 0;
  /// As in Goal.
  Interval expected_K = {};
  /// Why there is no melting point, if the search failed, and the other solid if that is why.
  std::string failure = {};
  std::string transformed_xyz = {};
  /// Whether the failure only ended the work, and casts no doubt on any estimate.
  bool only_stopped = false;
  std::vector<std::string> warnings = {};
  /// What the user should hear while the search goes on.
  std::vector<std::string> early_warnings = {};
  /// Without a value, it may still have a bound.
  Interval melting_temperature_K = {};
  bool reached_precision = false;
  /// Where the search was last looking.
  double guess_K = missing;
  /// Those behind the estimate.
  std::vector<Replica> replicas = {};
  /// The last one that kept its cell.
  two_phase::ReplicaResult shown_replica = {};
  double relaxation_ps = missing;
  /// The pressure across the two-phase cell, less that along it.
  double stress_GPa = missing;
  PhaseProperties phases = {};
  /// A Z-method cell with this lattice constant has the liquid's volume.
  double z_method_constant_A = missing;
  /// As in KineticTemperatureResult, if the Z-method is compared here.
  double kinetic_temperature_ratio = missing;
  /// Of every simulation that the search asked for.
  double atom_steps = 0;

  void forget_estimate() {
    melting_temperature_K = {};
    reached_precision = false;
    replicas.clear();
    warnings.clear();
    relaxation_ps = stress_GPa = missing;
  }
};

}  // namespace zmelt::coexistence
