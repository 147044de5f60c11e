// A run that melts within the ring-down shows no step, and only the other runs can give it away.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "zmelt/runs.hpp"

namespace zmelt::runs {

/// The places in `runs`, by rising energy, of the unmelted runs that lie nearer to the liquid
/// branch than to the solid's. There are none unless the other runs show the solid's slope and a
/// melt.
std::vector<std::size_t> find_hidden_melts(std::span<const Run> runs);

}  // namespace zmelt::runs
