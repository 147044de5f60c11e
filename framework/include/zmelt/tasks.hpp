// Keyed tasks: how any stage has work computed on all threads and ranks, stored, and resumed.
#pragma once

#include <string>

#include "zmelt/value.hpp"

namespace zmelt {

class Simulation;

/// The link to the runtime of a task or a run. Only the thread that computes it uses this.
class ZMELT_API RunControl {
 public:
  virtual ~RunControl();

  /// The last state saved for this run; empty if it starts afresh.
  virtual const std::string& checkpoint() const = 0;
  /// Call this several times a second. It throws Interrupted when the run must stop, and returns
  /// true when the run should call `save`.
  virtual bool poll() = 0;
  virtual void save(std::string state) = 0;
  /// A RunSource calls this at even intervals from time zero on, so that a stage which repeats the
  /// run can look at it. By default it does nothing.
  virtual void observe(Simulation& run, double time_ps);
};

/// What a source of tasks or of runs says of itself.
class ZMELT_API WorkSource {
 public:
  virtual ~WorkSource();

  /// Whatever decides a result besides the seed, the system and its key, as an object. Stored
  /// results are reused only while it stays the same.
  virtual Value protocol() const = 0;
  /// The most memory that one task or run in flight takes.
  virtual double bytes_per_run() const = 0;
  /// How many the stage will ask for at most, if it knows.
  virtual double most_runs() const;
  /// The most memory that all their results take together. By default 700 bytes for each.
  virtual double bytes_of_results() const;
};

/// Computes tasks for StageContext::compute, on any thread of any MPI rank.
class ZMELT_API TaskSource : public WorkSource {
 public:
  ~TaskSource() override;

  /// A task is any value, and is its own key, so it holds all its inputs. Tasks and results are
  /// stored as JSON: `missing` comes back as null.
  virtual Value compute(const Value& task, RunControl& control) const = 0;
  /// Raise it whenever the same task would now give another result. Results of other methods stay
  /// in the store, and are not used. By default 1.
  virtual int method_number() const;
};

struct TaskResult {
  /// Null if the task failed or, in the analysis of a partial campaign, is not stored.
  Value value = {};
  /// The Error that the task threw. It stops no other task, and is not stored.
  std::string failure = {};
};

}  // namespace zmelt
