#include "runtime/execution/context.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "runs/pooling.hpp"
#include "runtime/campaign/run_batch.hpp"
#include "runtime/campaign/task_batch.hpp"
#include "runtime/execution/interrupt.hpp"

namespace zmelt::runtime {

Context::Context(const Pipeline& pipeline, const std::deque<StageResult>& results,
                 const Failures& failures, const RunOptions& options, Dispatcher* dispatcher)
    : pipeline_(pipeline),
      planned_(pipeline.stages[results.size()]),
      results_(results),
      partial_(options.partial),
      warning_prefix_(options.warning_prefix),
      dispatcher_(dispatcher),
      progress_(planned_.setup.name, options.quiet),
      failures_(failures) {}

void Context::poll() const { throw_if_stop_requested(); }

std::vector<const StageResult*> Context::inputs() const {
  std::vector<const StageResult*> found;
  for (const std::size_t position : planned_.inputs) {
    found.push_back(&results_[position]);
  }
  return found;
}

std::vector<Run> Context::input_runs() const {
  std::vector<runs::RunSet> sets;
  for (const StageResult* input : inputs()) {
    sets.push_back({input->name, input->runs, input->simulated ? input->system.get() : nullptr});
  }
  // The stage that gave a lone input has already checked its runs.
  if (sets.size() < 2) {
    return StageContext::input_runs();
  }
  runs::PooledRuns pooled = runs::pool_runs(sets);
  runs::warn_of_unlike_energies(pooled.runs, pooled.warnings);
  pooling_warnings_ = std::move(pooled.warnings);
  return std::move(pooled.runs);
}

std::vector<const StageResult*> Context::earlier() const {
  std::vector<const StageResult*> found;
  for (std::size_t position = 0; position < results_.size(); ++position) {
    // A repeated stage sees only its own repetition.
    if (!failures_.contains(position) &&
        (planned_.variant.empty() || pipeline_.stages[position].variant == planned_.variant)) {
      found.push_back(&results_[position]);
    }
  }
  return found;
}

void Context::progress(double done, double total) {
  poll();
  progress_.update(done, total);
}

std::vector<RunRecord> Context::simulate(std::span<const RunKey> keys) {
  if (dispatcher_ == nullptr || planned_.stage->run_source() == nullptr) {
    throw Error("it asked for runs, but has no run source");
  }
  RunBatch batch(planned_.setup.name, keys);
  if (!partial_) {
    dispatcher_->complete(results_.size(), batch, progress_);
    return batch.take_records();
  }
  std::vector<RunRecord> records = batch.take_records(dispatcher_->load(batch, progress_));
  runs_found_ += records.size();
  runs_left_out_ += keys.size() - records.size();
  if (runs_found_ == 0) {
    throw Error("no runs are stored yet, so there is nothing for --partial to analyse");
  }
  return records;
}

std::vector<TaskResult> Context::compute(std::span<const Value> tasks) {
  if (dispatcher_ == nullptr || planned_.stage->task_source() == nullptr ||
      planned_.stage->run_source() != nullptr) {
    throw Error("it asked for tasks, so it needs a task source and no run source");
  }
  const int method = planned_.stage->task_source()->method_number();
  if (!std::exchange(has_asked_for_tasks_, true)) {
    const auto stored = TaskBatch::count(dispatcher_->store().database(), planned_.setup.name);
    if (!stored.empty() && !stored.contains(method)) {
      progress_.warn(
          fmt::format("The stored tasks are from method {} of this stage, which now has method {}. "
                      "They stay in the store, and are not used.",
                      stored.rbegin()->first, method));
    }
  }
  TaskBatch batch(planned_.setup.name, method, tasks);
  if (partial_) {
    lacks_tasks_ |= !dispatcher_->load(batch, progress_).empty();
  } else {
    dispatcher_->complete(results_.size(), batch, progress_);
  }
  return batch.results();
}

void Context::complete(StageResult& result) const {
  result.name = planned_.setup.name;
  result.plugin = planned_.stage->name();
  result.system = planned_.setup.system;
  result.simulated = planned_.simulates();
  result.product = planned_.product;
  for (const StageResult* input : inputs()) {
    result.input_names.push_back(input->name);
  }
  result.warnings.insert(result.warnings.begin(), planned_.warnings.begin(),
                         planned_.warnings.end());
  result.warnings.insert(result.warnings.end(), pooling_warnings_.begin(), pooling_warnings_.end());
  if (planned_.gathers_repetitions) {
    for (const auto& [position, cause] : failures_) {
      if (!cause.empty()) {
        result.warnings.push_back(cause);
      }
    }
  }
  const auto is_partial = [](const StageResult* input) {
    return input->summary.find("partial") != nullptr;
  };
  if (lacks_tasks_ || std::ranges::any_of(inputs(), is_partial)) {
    result.summary["partial"] = true;
    result.warnings.emplace_back("This rests on a campaign that is not finished.");
  } else if (runs_left_out_ > 0) {
    result.summary["partial"] = true;
    result.warnings.push_back(
        fmt::format("The campaign is partial: this uses {} runs, each temperature's unbroken "
                    "sequence from run 0, and lacks {}.",
                    runs_found_, runs_left_out_));
  }
  if (!planned_.variant.empty()) {
    // The stage that gathers the repetitions answers for them all, but has no rankings.
    if (const std::string label = " (" + planned_.variant + ")"; result.answer.tables.empty()) {
      result.answer = {};
    } else if (!result.answer.question.ends_with(label)) {
      result.answer.question += label;
    }
    for (Figure& figure : result.figures) {
      figure.name += "@" + planned_.variant;
      figure.title += " (" + planned_.variant + ")";
    }
  }
}

}  // namespace zmelt::runtime
