// The result of a stage that has simulated runs.
#pragma once

#include <vector>

#include "runs/describe.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::z_method {

/// The runs that statistics may use, sorted by temperature and then index. Leaving out k failed
/// runs of n could move the fraction melted by k/n, since failing and melting may go together. A
/// temperature stays only if that is at most half of the largest standard error, 1/(2√n).
std::vector<Run> usable_runs(std::span<const RunRecord> records);

/// The runs table and its description, the counts of odd runs, and a figure of sample traces.
StageResult campaign_result(std::vector<RunRecord> records, runs::FewMelts few_melts);

}  // namespace zmelt::z_method
