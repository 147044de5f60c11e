// Pools runs from several sources, so that none counts twice and unlike physics is noticed.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "zmelt/runs.hpp"
#include "zmelt/system.hpp"

namespace zmelt::runs {

/// The runs of one stage or of one file.
struct RunSet {
  std::string name;
  std::span<const Run> runs;
  /// What this pipeline simulated them on; null for imported runs.
  const System* system = nullptr;
};

struct PooledRuns {
  /// Sorted by initial temperature, and otherwise in the order given.
  std::vector<Run> runs;
  std::vector<std::string> warnings;
};

/// A run that two sets hold counts once, with its longer window. docs/pipelines.md gives the rule.
PooledRuns pool_runs(std::span<const RunSet> sets);

/// Adds a warning if runs of one initial temperature have plainly different energies. The runs are
/// sorted by that temperature.
void warn_of_unlike_energies(std::span<const Run> runs, std::vector<std::string>& warnings);

}  // namespace zmelt::runs
