// A run with a thermostat, a barostat or held atoms.
#pragma once

#include "dynamics/model.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {

/// Lays out any cell of the system's atoms, and gives it its forces.
using CellPreparer = std::function<StartingCell(const Snapshot&)>;

/// The model must outlive the simulation.
std::unique_ptr<CoupledSimulation> start_coupled_dynamics(const Model& model, CellPreparer prepare,
                                                          const PortableState& state,
                                                          std::uint64_t seed, std::uint64_t index);

}  // namespace zmelt::dynamics
