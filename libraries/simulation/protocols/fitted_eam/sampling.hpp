// Independent cells of one phase, and what a potential gives for them.
#pragma once

#include "protocols/phase.hpp"
#include "protocols/resting.hpp"

namespace zmelt::fitted_eam {

/// The work of a task that has a fit.
struct Effort {
  /// Of the fitted EAM.
  double steps = 0;
  /// Of one cell by the costly potential.
  double evaluations = 0;

  void for_each_member(const auto& visit) {
    visit("steps", steps);
    visit("evaluations", evaluations);
  }
};

/// In thermal times: before the first cell, unless the crystal is slow to melt.
double preparation_duration(protocols::Phase phase);

/// One thermal time apart, in the plan's fixed box and at its temperature. The task decides the
/// random numbers. An interrupted run starts again.
std::vector<Snapshot> sample_cells(const protocols::Material& material, protocols::Phase phase,
                                   const protocols::CellPlan& plan, std::size_t count,
                                   const Value& task, RunControl& control, Effort& effort);

/// Evaluates any cells of a system, and counts them.
class Evaluator {
 public:
  /// The system and the control must outlive it.
  Evaluator(const System& system, const Snapshot& first, RunControl& control);

  CellEvaluation operator()(const Snapshot& cell);
  double evaluations() const { return evaluations_; }

 private:
  std::unique_ptr<CoupledSimulation> simulation_;
  RunControl& control_;
  /// Starting a simulation takes one.
  double evaluations_ = 1;
};

}  // namespace zmelt::fitted_eam
