// The order of a runs table: by initial temperature, a missing one last, and then by index.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "zmelt/runs.hpp"

namespace zmelt::runs {

/// The index of a run that its file did not number.
inline constexpr std::int64_t unnumbered = -1;

/// The initial temperature, or infinity for a missing one.
double temperature_key(const Run& run);

/// How many runs at the front share the first one's initial temperature.
std::size_t first_group_size(std::span<const Run> runs);

/// Sorts the runs. At a temperature where an index is absent or used twice, it numbers them afresh
/// from 0. Returns how many melts repeat another's index, waiting time and temperatures.
std::size_t sort_and_number(std::vector<Run>& runs);

}  // namespace zmelt::runs
