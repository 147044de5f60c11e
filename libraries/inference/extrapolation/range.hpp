// What is assumed of the straight part of a = ⟨t⟩^(−1/2), in terms of the mean waiting time.
#pragma once

#include <vector>

#include "zmelt/setting.hpp"
#include "zmelt/settings.hpp"

namespace zmelt::extrapolation {

struct Range {
  /// At shorter means, a levels off.
  double shortest_mean_ps = 1.5;
  /// The cold bend does not reach shorter means than this.
  double straight_below_ps = 3;
};

/// The optional stage settings of the same names.
std::vector<Setting> range_settings();
/// `fallback` stands in for what the settings leave out.
Range read_range(const Settings& settings, const Range& fallback = {});

}  // namespace zmelt::extrapolation
