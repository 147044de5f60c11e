// One rank's threads, each of which computes one task at a time.
#pragma once

#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>
#include <vector>

#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

struct Job {
  /// The stage's position in the pipeline.
  std::size_t stage = 0;
  /// Batches are numbered from 1. The position is the task's in its batch.
  std::size_t batch = 0;
  std::size_t position = 0;
  std::string task = {};
  std::string checkpoint = {};
};

/// Each job gives any number of checkpoints, and then exactly one event of another kind.
struct Event {
  enum class Kind { checkpoint, finished, failed, abandoned };

  Kind kind = Kind::finished;
  std::size_t batch = 0;
  std::size_t position = 0;
  /// The checkpoint, the result, or the cause of the failure.
  std::string bytes = {};
};

class TaskPool {
 public:
  /// The calling thread computes nothing, so it stays free to store results and to talk to other
  /// ranks.
  TaskPool(const Pipeline& pipeline, int threads, double checkpoint_interval_s);
  TaskPool(const TaskPool&) = delete;
  TaskPool& operator=(const TaskPool&) = delete;
  /// Abandons what is in flight.
  ~TaskPool();

  void submit(Job job);
  /// Abandons the jobs of this batch and earlier ones, after a checkpoint if they have run a while.
  void cancel(std::size_t batch) { cancelled_ = std::max<std::size_t>(cancelled_, batch); }
  /// What has happened since the last call. If nothing has, waits up to `patience` for it.
  std::vector<Event> collect(std::chrono::microseconds patience);

  /// How many jobs to queue here so that no thread waits for its next, judged by how long recent
  /// ones took. For tasks of a second that is one a thread, so none queues behind a long one.
  std::size_t queue_depth() const;

 private:
  class Control;

  bool is_cancelled(const Job& job) const;
  void work();
  Event compute(const Job& job);
  void post(Event event);

  const Pipeline& pipeline_;
  std::size_t threads_;
  double checkpoint_interval_s_;
  tbb::task_arena arena_;
  std::atomic<std::size_t> cancelled_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> waiting_;
  std::vector<Event> events_;
  std::size_t working_ = 0;
  double typical_task_s_ = 1;
};

}  // namespace zmelt::runtime
