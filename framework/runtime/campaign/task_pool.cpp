#include "runtime/campaign/task_pool.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/campaign/run_batch.hpp"
#include "runtime/campaign/task_batch.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::runtime {

class TaskPool::Control final : public RunControl {
 public:
  Control(TaskPool& pool, const Job& job) : pool_(pool), job_(job) {}

  const std::string& checkpoint() const override { return job_.checkpoint; }

  bool poll() override {
    if (!pool_.is_cancelled(job_)) {
      return unsaved_.elapsed_s() >= pool_.checkpoint_interval_s_;
    }
    // Less than a second of work is not worth the writing.
    if (std::exchange(last_chance_given_, true) || unsaved_.elapsed_s() < 1) {
      throw Interrupted();
    }
    return true;
  }

  void save(std::string state) override {
    pool_.post({Event::Kind::checkpoint, job_.batch, job_.position, std::move(state)});
    unsaved_ = Stopwatch();
  }

 private:
  TaskPool& pool_;
  const Job& job_;
  Stopwatch unsaved_;
  bool last_chance_given_ = false;
};

TaskPool::TaskPool(const Pipeline& pipeline, int threads, double checkpoint_interval_s)
    : pipeline_(pipeline),
      threads_(static_cast<std::size_t>(threads)),
      checkpoint_interval_s_(checkpoint_interval_s),
      arena_(threads, 0) {}

TaskPool::~TaskPool() {
  cancel(SIZE_MAX);
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return working_ == 0; });
}

void TaskPool::submit(Job job) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(job));
  if (working_ < threads_) {
    ++working_;
    arena_.enqueue([this] { work(); });
  }
}

bool TaskPool::is_cancelled(const Job& job) const {
  return job.batch <= cancelled_ || stop_requested();
}

void TaskPool::work() {
  std::unique_lock lock(mutex_);
  while (!waiting_.empty()) {
    const Job job = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    const Stopwatch stopwatch;
    Event event = compute(job);
    lock.lock();
    typical_task_s_ = std::lerp(typical_task_s_, stopwatch.elapsed_s(), 0.1);
    events_.push_back(std::move(event));
    // Quick tasks are collected in batches, since each waking costs as much as one of them.
    if (waiting_.size() <= threads_) {
      changed_.notify_all();
    }
  }
  --working_;
  changed_.notify_all();
}

Event TaskPool::compute(const Job& job) {
  const auto event = [&](Event::Kind kind, std::string bytes) {
    return Event{kind, job.batch, job.position, std::move(bytes)};
  };
  try {
    if (is_cancelled(job)) {
      throw Interrupted();
    }
    Control control(*this, job);
    const Stage& stage = *pipeline_.stages.at(job.stage).stage;
    return event(Event::Kind::finished,
                 stage.run_source() != nullptr
                     ? RunBatch::compute(*stage.run_source(), job.task, control)
                     : TaskBatch::compute(*stage.task_source(), job.task, control));
  } catch (const Interrupted&) {
    return event(Event::Kind::abandoned, "");
  } catch (const std::exception& error) {
    // A scheduler's signal also ends any program that the task has started, which is no failure.
    return event(stop_requested() ? Event::Kind::abandoned : Event::Kind::failed, error.what());
  } catch (...) {
    return event(Event::Kind::failed, "an exception of unknown type");
  }
}

void TaskPool::post(Event event) {
  const std::lock_guard lock(mutex_);
  events_.push_back(std::move(event));
  changed_.notify_all();
}

std::vector<Event> TaskPool::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (events_.empty() && patience.count() > 0) {
    changed_.wait_for(lock, patience);
  }
  return std::exchange(events_, {});
}

std::size_t TaskPool::queue_depth() const {
  // Enough to cover the pause while the first rank writes to disk.
  constexpr double reserve_s = 0.1;
  const std::lock_guard lock(mutex_);
  return threads_ * (1 + static_cast<std::size_t>(reserve_s / std::max(typical_task_s_, 1e-5)));
}

}  // namespace zmelt::runtime
