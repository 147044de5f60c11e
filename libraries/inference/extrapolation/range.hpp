// What is assumed of the straight part of a = ⟨t⟩^(−1/2), in terms of the mean waiting time.
#pragma once

#include <vector>

#include "zmelt/runs.hpp"
#include "zmelt/setting.hpp"
#include "zmelt/settings.hpp"

namespace zmelt::extrapolation {

/// The optional stage settings of the same names.
std::vector<Setting> range_settings();
/// `fallback` stands in for what the settings leave out.
LinearRange read_range(const Settings& settings, const LinearRange& fallback = {});

}  // namespace zmelt::extrapolation
