// The runtime's side of a running stage.
#pragma once

#include <deque>

#include "runtime/campaign/dispatcher.hpp"
#include "runtime/execution/execute.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::runtime {

/// For the stage that follows those with `results`.
class Context final : public StageContext {
 public:
  Context(const Pipeline& pipeline, const std::deque<StageResult>& results,
          const RunOptions& options, Dispatcher* dispatcher);

  const StageSetup& setup() const override { return planned_.setup; }
  const Value& provenance() const override { return pipeline_.provenance; }
  void poll() const override;
  std::vector<const StageResult*> inputs() const override;
  std::vector<const StageResult*> earlier() const override;
  void progress(double done, double total) override;
  std::vector<RunRecord> simulate(std::span<const RunKey> keys) override;

  /// Adds what the runtime knows to the stage's own result.
  void complete(StageResult& result) const;
  /// A simulation failed, after which the dispatcher takes no more work.
  bool dispatch_failed() const { return dispatching_; }

 private:
  const Pipeline& pipeline_;
  const PlannedStage& planned_;
  const std::deque<StageResult>& results_;
  bool partial_;
  Dispatcher* dispatcher_;
  Progress progress_;
  bool dispatching_ = false;
  std::size_t runs_found_ = 0;
  std::size_t runs_left_out_ = 0;
};

}  // namespace zmelt::runtime
