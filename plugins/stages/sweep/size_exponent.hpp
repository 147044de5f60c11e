// How the rate of nucleation grows with the number of atoms: λ = c(T₀)·N^ν. If nuclei arise
// independently of each other and of the cell, then ν = 1.
#pragma once

#include <span>
#include <vector>

#include "statistics/run_group.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::sweep {

/// The melts of one size and temperature once the latency is over, when their rate is constant.
struct LateMelts {
  double atoms = 0;
  double initial_temperature_K = 0;
  double counted_from_ps = missing;
  double melts = 0;
  /// The time that all runs spent as solids from then on.
  double exposure_ps = 0;
};

/// If no latency is given, the count starts after about three latencies. That moment is chosen from
/// the melts before it alone, so the choice does not bias the later ones.
LateMelts late_melts(const statistics::RunGroup& group, double atoms, double latency_ps);

struct SizeExponent {
  /// By the profile of the Poisson likelihood. An end that the melts do not bound is infinite, and
  /// so is the value then. All is `missing` if no temperature has two sizes and a melt.
  Interval exponent = {};
  /// Of the deviance of the power law; `missing` without a degree of freedom.
  double p_value = missing;
};

SizeExponent fit_size_exponent(std::span<const LateMelts> counts);

}  // namespace zmelt::sweep
