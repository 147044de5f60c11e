// One rank's threads, each of which computes one run at a time.
#pragma once

#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>
#include <vector>

#include "zmelt/runs.hpp"

namespace zmelt::runtime {

struct Job {
  /// The stage's position in the pipeline, and the key's position in its request.
  std::size_t stage = 0;
  std::size_t position = 0;
  RunKey key;
  std::string checkpoint = {};
};

/// Each job gives any number of checkpoints, and then exactly one event of another kind.
struct Event {
  enum class Kind { checkpoint, finished, failed, abandoned };

  Kind kind = Kind::finished;
  std::size_t position = 0;
  RunRecord record = {};
  /// The checkpoint, or the cause of the failure.
  std::string bytes = {};
};

class RunPool {
 public:
  /// `sources` has each stage's, by position. The calling thread computes nothing, so it stays free
  /// to store results and to talk to other ranks.
  RunPool(std::vector<const RunSource*> sources, int threads, double checkpoint_interval_s);
  RunPool(const RunPool&) = delete;
  RunPool& operator=(const RunPool&) = delete;
  /// Abandons what is in flight.
  ~RunPool();

  void submit(Job job);
  /// Every job, now and later, is abandoned, after a checkpoint if it has run for a while.
  void stop() { stopping_ = true; }
  /// What has happened since the last call. If nothing has, waits up to `patience` for it.
  std::vector<Event> collect(std::chrono::microseconds patience);

  /// How many jobs to have in hand so that no thread waits for its next, judged by how long recent
  /// ones took. For runs of a second that is one a thread, so none queues behind a long run.
  std::size_t appetite() const;

 private:
  class Control;

  void work();
  Event compute(const Job& job);
  void post(Event event);

  std::vector<const RunSource*> sources_;
  std::size_t threads_;
  double checkpoint_interval_s_;
  tbb::task_arena arena_;
  std::atomic<bool> stopping_ = false;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> waiting_;
  std::vector<Event> events_;
  std::size_t working_ = 0;
  double typical_run_s_ = 1;
};

}  // namespace zmelt::runtime
