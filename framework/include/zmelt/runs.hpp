// The runs table, which every analysis starts from, and the interface that fills it.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "zmelt/table.hpp"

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
};

/// A run's link to the runtime. Only the thread that simulates the run uses it.
class ZMELT_API RunControl {
 public:
  virtual ~RunControl();

  /// The last state saved for this run; empty if it starts afresh.
  virtual const std::string& checkpoint() const = 0;
  /// Call this several times a second. It throws Interrupted when the run must stop, and returns
  /// true when the run should call `save`.
  virtual bool poll() = 0;
  virtual void save(std::string state) = 0;
};

/// Computes runs for StageContext::simulate, on any thread of any MPI rank.
class ZMELT_API RunSource {
 public:
  virtual ~RunSource();

  /// Whatever decides a run's result besides the seed, the system and its key, as an object.
  /// Stored runs are reused only while it stays the same.
  virtual Value protocol() const = 0;
  /// The most memory that one run in flight takes.
  virtual double bytes_per_run() const = 0;
  /// How many runs the stage will ask for at most, if it knows.
  virtual double most_runs() const;
  virtual RunRecord simulate(const RunKey& key, RunControl& control) const = 0;
};

}  // namespace zmelt
