// Gives an initial temperature to the traces that do not show one, since analyses group by it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "traces/trace_reader.hpp"

namespace zmelt::traces {

/// Runs of one total energy form a group, which takes the initial temperature of a member that has
/// one. Where several groups have none, theirs are estimated. Returns warnings, as sentences.
std::vector<std::string> group_by_energy(std::span<TracedRun> runs);

}  // namespace zmelt::traces
