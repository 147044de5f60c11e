// The runtime's side of a running stage.
#pragma once

#include <deque>
#include <map>

#include "runtime/campaign/dispatcher.hpp"
#include "runtime/execution/execute.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::runtime {

/// Why stages have no result, by their positions in the pipeline.
using Failures = std::map<std::size_t, std::string>;

/// For the stage that follows those with `results`.
class Context final : public StageContext {
 public:
  Context(const Pipeline& pipeline, const std::deque<StageResult>& results,
          const Failures& failures, const RunOptions& options, Dispatcher* dispatcher);

  const StageSetup& setup() const override { return planned_.setup; }
  const Value& provenance() const override { return pipeline_.provenance; }
  void poll() const override;
  std::vector<const StageResult*> inputs() const override;
  std::vector<Run> input_runs() const override;
  std::vector<const StageResult*> earlier() const override;
  void progress(double done, double total) override;
  std::vector<RunRecord> simulate(std::span<const RunKey> keys) override;
  std::vector<TaskResult> compute(std::span<const Value> tasks) override;
  void begin_step(const std::string& text) override { progress_.begin_step(text); }
  void warn_now(const std::string& sentence) override {
    progress_.warn(warning_prefix_ + sentence);
  }

  /// Adds what the runtime knows to the stage's own result.
  void complete(StageResult& result) const;

 private:
  const Pipeline& pipeline_;
  const PlannedStage& planned_;
  const std::deque<StageResult>& results_;
  bool partial_;
  std::string warning_prefix_;
  Dispatcher* dispatcher_;
  Progress progress_;
  const Failures& failures_;
  mutable std::vector<std::string> pooling_warnings_;
  std::size_t runs_found_ = 0;
  std::size_t runs_left_out_ = 0;
  bool has_asked_for_tasks_ = false;
  bool lacks_tasks_ = false;
};

}  // namespace zmelt::runtime
