// Tests whether a trace keeps its total energy, as a run of the Z-method must.
#pragma once

#include <cstddef>
#include <vector>

#include "traces/history.hpp"
#include "traces/timeline.hpp"

namespace zmelt::traces {

/// It lasts up to the next one.
struct Stretch {
  std::size_t begin = 0;
  double origin_ps = 0;
  bool conserves_energy = true;
};

/// Cuts a trace where its energy jumps, where a thermostat starts or stops, and where it has
/// drifted enough to pass for a melt. A trace with no energy is one stretch. After a cut where two
/// commands or jobs meet, the stretches still have to be split themselves.
std::vector<Stretch> split_by_energy(const History& trace);

/// Warns of the jumps and the drift that are left in one run.
void warn_of_changes(const History& run, Warnings& warnings);

}  // namespace zmelt::traces
