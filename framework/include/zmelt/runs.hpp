// The runs table, which every analysis starts from, and the interface that fills it.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "zmelt/table.hpp"
#include "zmelt/tasks.hpp"

namespace zmelt {

/// One Z-method run. What is not known is `missing`.
struct Run {
  double initial_temperature_K = missing;
  std::int64_t index = 0;
  bool melted = false;
  double waiting_time_ps = missing;
  /// How long the run was watched. An unmelted run is censored here. A melted run from a table
  /// that gives no window has none.
  double window_ps = missing;
  double solid_temperature_K = missing;
  double liquid_temperature_K = missing;
  double energy_eV = missing;
  double solid_pressure_GPa = missing;
  double liquid_pressure_GPa = missing;
  /// The file that an imported trace came from.
  std::string source = {};
};

/// The table "runs", in the order given. It has a `source` column if any run has a source.
ZMELT_API Table runs_table(std::span<const Run> runs);

/// The mean waiting times ⟨t⟩ over which ⟨t⟩^(−1/2) is taken to rise linearly with the energy.
struct LinearRange {
  /// Below this mean, ⟨t⟩^(−1/2) rises more slowly, since the melt itself takes most of the time.
  double shortest_mean_ps = 1.5;
  /// Below this mean, the curvature near the superheating limit has ended.
  double straight_below_ps = 3;
};

/// With the seed and the physics, a key decides a run's result.
struct RunKey {
  double initial_temperature_K = 0;
  std::int64_t index = 0;

  std::partial_ordering operator<=>(const RunKey&) const = default;  // NOLINT(*-use-nullptr)
};

/// What is stored of a simulated run.
struct RunRecord {
  Run run;
  bool refroze = false;
  /// The lattice's order was lost, but the atoms did not flow: it became another solid.
  bool transformed = false;
  std::int64_t steps = 0;
  /// T(t) from time zero, thinned for figures. Most runs keep none.
  double trace_interval_ps = 0;
  std::vector<float> trace_K = {};
  /// Why the run gave no result, if its source lets the campaign go on without it. Such a record is
  /// not stored, so the run is tried again at each resume.
  std::string failure = {};
  /// The elements, parted by spaces, that flowed while the rest of the cell stayed a crystal.
  std::string molten_sublattices = {};
};

/// Computes runs for StageContext::simulate, on any thread of any MPI rank.
class ZMELT_API RunSource : public WorkSource {
 public:
  ~RunSource() override;

  virtual RunRecord simulate(const RunKey& key, RunControl& control) const = 0;
};

}  // namespace zmelt
