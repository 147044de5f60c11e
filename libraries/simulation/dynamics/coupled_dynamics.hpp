// A run with a heat bath, a barostat or held atoms.
#pragma once

#include "engine/stepper.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::engine {

/// The model's potential must outlive the simulation. It needs no wave vectors.
std::unique_ptr<CoupledSimulation> start_coupled_dynamics(Model model, std::uint64_t seed,
                                                          std::uint64_t index);

}  // namespace zmelt::engine
