// The mean waiting time at each initial temperature, and a = mean^(−1/2) with its error.
#pragma once

#include <span>
#include <vector>

#include "branches/branches.hpp"

namespace zmelt::extrapolation {

inline constexpr std::size_t fewest_melts = 5;

/// The runs of one initial temperature.
struct Level {
  double initial_temperature_K = 0;
  /// As in branches::Block.
  double abscissa = 0;
  std::size_t runs = 0;
  std::size_t melts = 0;
  /// The rest is missing unless the level is `measured`.
  double mean_ps = missing;
  /// The gamma distribution's k, which is mean² / variance.
  double shape = missing;
  /// In ps^(−1/2), freed of its small-sample bias.
  double a = missing;
  /// The standard error of a, over a.
  double relative_error = missing;

  /// With fewer melts, the mean would come from the distribution's form and not from the runs.
  bool measured() const { return melts >= fewest_melts && 2 * melts >= runs; }
};

/// Rising in temperature. Leaves out runs with no initial temperature.
std::vector<Level> measure_levels(std::span<const Run> runs, const branches::Scan& scan);

}  // namespace zmelt::extrapolation
