// All the tasks of a search for free energies, as the runtime computes them.
#pragma once

#include "protocols/task_set.hpp"
#include "switching/cycle.hpp"
#include "switching/ramp.hpp"
#include "switching/state.hpp"

namespace zmelt::switching {

class Protocol final : public protocols::TaskSet {
 public:
  using TaskSet::TaskSet;

  Value compute(const Value& task, RunControl& control) const override {
    return run_as<RampTask, StateTask, CycleTask>(task, control);
  }
};

}  // namespace zmelt::switching
