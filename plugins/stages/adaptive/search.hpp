// The adaptive campaign from start to end. Every choice is a function of the runs so far, so a
// campaign that is restarted, or spread over other threads or ranks, asks for the same runs.
#pragma once

#include <string>
#include <vector>

#include "campaign.hpp"
#include "extrapolation/limit_fit.hpp"

namespace zmelt::adaptive {

/// The state after the bracketing or after one round.
struct Milestone {
  std::size_t runs = 0;
  double spent_ps = 0;
  /// Missing while the runs do not support an extrapolation.
  Interval melting_temperature_K = {};
};

/// Adds rounds until T_m's half-width is within `precision_K` or the campaign ends. Never empty.
std::vector<Milestone> search(Campaign& campaign, double guess_K, double precision_K);

}  // namespace zmelt::adaptive
