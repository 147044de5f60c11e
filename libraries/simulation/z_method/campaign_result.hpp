// The result of a stage that has simulated runs.
#pragma once

#include <vector>

#include "runs/describe.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::z_method {

/// The runs table and its description, the counts of odd runs, and a figure of sample traces.
StageResult campaign_result(std::vector<RunRecord> records, runs::FewMelts few_melts);

}  // namespace zmelt::z_method
