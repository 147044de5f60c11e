// A run whose forces lie between the potential's and a reference's.
#pragma once

#include "dynamics/model.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::dynamics {

/// The forces of `start` have two terms: the potential, and then the reference.
std::unique_ptr<SwitchingSimulation> start_switching_dynamics(Model model, StartingCell start,
                                                              const SwitchingConditions& conditions,
                                                              std::uint64_t seed,
                                                              std::uint64_t index);

}  // namespace zmelt::dynamics
