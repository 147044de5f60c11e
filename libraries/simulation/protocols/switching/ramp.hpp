// A first look at a crystal at one pressure: it is sized at rest, and then heated until it flows.
#pragma once

#include "protocols/one_phase.hpp"

namespace zmelt::switching {

/// It ends as a liquid or a gas.
struct RampResult : protocols::Outcome {
  /// Of the crystal at rest.
  double bulk_modulus_GPa = missing;
  /// For each step. The last is the fluid's. The others are of whatever solid the cell held.
  std::vector<double> temperatures_K = {};
  /// Of one atom.
  std::vector<double> volumes_A3 = {};

  /// Within about 10%, for a crystal that lasted until it melted.
  double guess_at_melting_K() const;

  void for_each_member(const auto& visit) {
    Outcome::for_each_member(visit);
    visit("bulk_modulus_GPa", bulk_modulus_GPa);
    visit("temperatures_K", temperatures_K);
    visit("volumes_A3", volumes_A3);
  }
};

struct RampTask {
  static constexpr const char* kind = "ramp";
  using Result = RampResult;

  double pressure_GPa = 0;
  protocols::Repeats repeats = {};

  /// A usual run is half as long.
  static constexpr double expected_duration = 40;
  /// Throws Error if nothing holds the crystal together at this pressure, or if it never flows.
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("pressure_GPa", pressure_GPa);
    visit("repeats", repeats);
  }
};

}  // namespace zmelt::switching
