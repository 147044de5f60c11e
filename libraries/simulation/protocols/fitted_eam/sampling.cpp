#include "fitted_eam/sampling.hpp"

#include "atoms/portable_state.hpp"
#include "protocols/melting.hpp"

namespace zmelt::fitted_eam {
namespace {

constexpr int settling_duration = 4;
constexpr double usual_melting_duration = 4;

/// A task has only one checkpoint, and may have several runs.
class WithoutCheckpoints final : public RunControl {
 public:
  explicit WithoutCheckpoints(RunControl& control) : control_(control) {}

  const std::string& checkpoint() const override { return none_; }
  bool poll() override {
    control_.poll();
    return false;
  }
  void save(std::string /*state*/) override {}

 private:
  RunControl& control_;
  std::string none_;
};

}  // namespace

double preparation_duration(protocols::Phase phase) {
  return settling_duration + (phase == protocols::Phase::liquid ? usual_melting_duration : 0);
}

// Fresh velocities make the cells independent, even in a crystal that is nearly harmonic.
std::vector<Snapshot> sample_cells(const protocols::Material& material, protocols::Phase phase,
                                   const protocols::CellPlan& plan, std::size_t count,
                                   const Value& task, RunControl& control, Effort& effort) {
  WithoutCheckpoints plain(control);
  protocols::CellRun run(material, plan, task, HUGE_VAL, plain);
  if (phase == protocols::Phase::liquid) {
    protocols::melt_beyond(0, run);
  }
  std::vector<Snapshot> cells;
  for (int time = 0; cells.size() < count; ++time) {
    run.thermalise(plan.temperature_K, protocols::fixed_box);
    if (time >= settling_duration) {
      cells.push_back(run.ideal());
      cells.back().positions_A = run.measure([](const Snapshot& now) { return now.positions_A; });
    }
  }
  effort.steps += run.steps();
  return cells;
}

Evaluator::Evaluator(const System& system, const Snapshot& first, RunControl& control)
    : simulation_(system.coupling()->start_coupled(first, 0, 0)), control_(control) {}

CellEvaluation Evaluator::operator()(const Snapshot& cell) {
  control_.poll();
  ++evaluations_;
  return simulation_->evaluate_cell(atoms::state_of(cell));
}

}  // namespace zmelt::fitted_eam
