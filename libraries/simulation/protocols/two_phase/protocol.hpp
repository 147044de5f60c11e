// The simulations of a search for the melting point by coexistence, each from start to verdict.
#pragma once

#include <memory>

#include "two_phase/task.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::two_phase {

class Protocol final : public TaskSource {
 public:
  /// The system has a coupling. `most_atoms` is the size of the largest cell.
  Protocol(const StageSetup& setup, UnitCell unit, double most_atoms);

  /// A task holds all its own inputs.
  Value protocol() const override { return Value::Object{}; }
  double bytes_per_run() const override;
  Value compute(const Value& task, RunControl& control) const override;

  /// The task whose result is the crystal's rough melting temperature; see scales.hpp.
  Value scale_task(const Repeats& repeats) const;

  const UnitCell& unit() const { return unit_; }
  /// No run of this task takes more.
  double most_atom_steps(const Task& task) const;
  /// From a brief timing of the task's cell.
  double seconds_per_atom_step(const Task& task) const;

 private:
  double thermal_time_ps(const Task& task) const;

  std::shared_ptr<const System> system_;
  std::uint64_t seed_;
  UnitCell unit_;
  double most_atoms_;
};

}  // namespace zmelt::two_phase
