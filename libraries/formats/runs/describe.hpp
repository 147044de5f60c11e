// What every stage that offers runs says about them.
#pragma once

#include "zmelt/stage.hpp"

namespace zmelt::runs {

/// A search probes temperatures at which nothing melts on purpose.
enum class FewMelts { warn, expected };

/// From `result.runs`, which must be sorted, adds the tables "runs" and "temperatures", the counts
/// `runs`, `melts` and `temperatures` to the summary, the findings, and at most one warning each
/// for temperatures with no melts, temperatures with one, and runs that lack a temperature. A scan
/// with one run at each temperature gets neither of the first two.
void describe_runs(StageResult& result, FewMelts few_melts = FewMelts::warn);

}  // namespace zmelt::runs
