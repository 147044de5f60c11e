// The figure of sample traces with their fitted steps, for simulated and imported runs alike.
#pragma once

#include <vector>

#include "zmelt/figure.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::runs {

/// Of records sorted by temperature: melts from across the range, and the hottest unmelted run. It
/// has no panels if no record kept a trace.
Figure trace_figure(const std::vector<RunRecord>& records);

}  // namespace zmelt::runs
