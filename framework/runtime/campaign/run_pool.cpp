#include "runtime/campaign/run_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::runtime {

class RunPool::Control final : public RunControl {
 public:
  Control(RunPool& pool, const Job& job) : pool_(pool), job_(job) {}

  const std::string& checkpoint() const override { return job_.checkpoint; }

  bool poll() override {
    if (!pool_.stopping_ && !stop_requested()) {
      return unsaved_.elapsed_s() >= pool_.checkpoint_interval_s_;
    }
    // Less than a second of work is not worth the writing.
    if (std::exchange(last_chance_given_, true) || unsaved_.elapsed_s() < 1) {
      throw Interrupted();
    }
    return true;
  }

  void save(std::string state) override {
    pool_.post({Event::Kind::checkpoint, job_.position, {}, std::move(state)});
    unsaved_ = Stopwatch();
  }

 private:
  RunPool& pool_;
  const Job& job_;
  Stopwatch unsaved_;
  bool last_chance_given_ = false;
};

RunPool::RunPool(std::vector<const RunSource*> sources, int threads, double checkpoint_interval_s)
    : sources_(std::move(sources)),
      threads_(static_cast<std::size_t>(threads)),
      checkpoint_interval_s_(checkpoint_interval_s),
      arena_(threads, 0) {}

RunPool::~RunPool() {
  stop();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return working_ == 0; });
}

void RunPool::submit(Job job) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(job));
  if (working_ < threads_) {
    ++working_;
    arena_.enqueue([this] { work(); });
  }
}

void RunPool::work() {
  std::unique_lock lock(mutex_);
  while (!waiting_.empty()) {
    const Job job = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    const Stopwatch stopwatch;
    Event event = compute(job);
    lock.lock();
    typical_run_s_ = std::lerp(typical_run_s_, stopwatch.elapsed_s(), 0.1);
    events_.push_back(std::move(event));
    // Quick runs are collected in batches, since each waking costs as much as one of them.
    if (waiting_.size() <= threads_) {
      changed_.notify_all();
    }
  }
  --working_;
  changed_.notify_all();
}

Event RunPool::compute(const Job& job) {
  std::string cause = "an exception of unknown type";
  try {
    if (stopping_ || stop_requested()) {
      throw Interrupted();
    }
    Control control(*this, job);
    return {Event::Kind::finished, job.position,
            sources_.at(job.stage)->simulate(job.key, control)};
  } catch (const Interrupted&) {
    return {Event::Kind::abandoned, job.position};
  } catch (const std::exception& error) {
    cause = error.what();
  } catch (...) {
    // A plugin may throw anything, and the cause above then stands.
  }
  return {
      Event::Kind::failed,
      job.position,
      {},
      fmt::format("run {} at T0 = {} K: {}", job.key.index, job.key.initial_temperature_K, cause)};
}

void RunPool::post(Event event) {
  const std::lock_guard lock(mutex_);
  events_.push_back(std::move(event));
  changed_.notify_all();
}

std::vector<Event> RunPool::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (events_.empty() && patience.count() > 0) {
    changed_.wait_for(lock, patience);
  }
  return std::exchange(events_, {});
}

std::size_t RunPool::appetite() const {
  // Enough to cover the pause while the first rank writes to disk.
  constexpr double reserve_s = 0.1;
  const std::lock_guard lock(mutex_);
  return threads_ * (1 + static_cast<std::size_t>(reserve_s / std::max(typical_run_s_, 1e-5)));
}

}  // namespace zmelt::runtime
