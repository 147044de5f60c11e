// What the search is to find.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zmelt/interval.hpp"

namespace zmelt::free_energy {

/// A 90% interval reaches this many standard errors to each side.
inline constexpr double errors_in_interval = 1.6448536;
/// A phase is beaten once its G is higher by this many standard errors.
inline constexpr double errors_to_beat = 3;

struct Goal {
  std::vector<double> pressures_GPa;
  /// `missing` for 0.5% of T_m.
  double precision_K = missing;
  /// `missing` for half of T_m.
  double lowest_temperature_K = missing;
  /// For all pressures together.
  double budget_atom_steps = 0;
  /// Of the system's crystal as it was given, for the cost of the first round.
  double rough_melting_K = 0;
  /// About what the search takes without a fitted EAM.
  double plain_atom_steps = 0;

  double precision_at(double melting_K) const {
    return std::isnan(precision_K) ? 0.005 * melting_K : precision_K;
  }
  bool is_reached_by(const Interval& melting_K) const {
    return melting_K.half_width() <= precision_at(melting_K.value) * (1 + 1e-9);
  }
  /// Far below T_m, runs grow long, and classical atoms are no model of real ones.
  double lowest_for(double melting_K) const {
    return std::isnan(lowest_temperature_K)
               ? melting_K / 2
               : std::clamp(lowest_temperature_K, melting_K / 10, melting_K);
  }
};

}  // namespace zmelt::free_energy
