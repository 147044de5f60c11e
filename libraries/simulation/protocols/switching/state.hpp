// A short run of one phase, which gives one point of its equation of state.
#pragma once

#include "protocols/one_phase.hpp"

namespace zmelt::switching {

/// Means for one atom. They belong together, but differ a little from what the run was set to. That
/// is better than a mean at the set values, which would need the thermostat's and the barostat's
/// slow fluctuations to average out.
struct StateResult : protocols::Outcome {
  double temperature_K = missing;
  double volume_A3 = missing;
  double pressure_GPa = missing;
  /// Kinetic and potential, as it would be in a large cell.
  double energy_eV = missing;
  /// Of the unit cell.
  Vector3 edges_A = {};
  /// Roughly, at constant temperature.
  double bulk_modulus_GPa = missing;
  /// k_B·T over the RMS force along one axis: how far an atom would swing if the others stood
  /// still.
  double einstein_width_A = missing;
  /// Of the errors in the energy and in P·v, in eV²: the two variances, and then the covariance.
  std::array<double, 3> errors_eV2 = {};

  void for_each_member(const auto& visit) {
    Outcome::for_each_member(visit);
    visit("temperature_K", temperature_K);
    visit("volume_A3", volume_A3);
    visit("pressure_GPa", pressure_GPa);
    visit("energy_eV", energy_eV);
    visit("edges_A", edges_A);
    visit("bulk_modulus_GPa", bulk_modulus_GPa);
    visit("einstein_width_A", einstein_width_A);
    visit("errors_eV2", errors_eV2);
  }
};

struct StateTask {
  static constexpr const char* kind = "state";
  using Result = StateResult;

  /// A crystal or a liquid.
  protocols::Phase start = protocols::Phase::crystal;
  protocols::CellPlan cell = {};
  /// Runs that differ in it are independent.
  int repeat = 0;

  /// Unless the crystal is slow to melt.
  double expected_duration() const;
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    cell.for_each_member(visit);
    visit("repeat", repeat);
  }
};

}  // namespace zmelt::switching
