// A run at constant energy and volume, and its observables.
#pragma once

#include "dynamics/model.hpp"
#include "order/cell_order.hpp"

namespace zmelt::dynamics {

/// Velocities are in Å/ps, in the order of the input. The model, the starting cell and its order
/// must outlive the simulation.
std::unique_ptr<Simulation> start_dynamics(const Model& model, const StartingCell& start,
                                           std::span<const Vector3> velocities,
                                           const order::StartingOrder& order, VectorTarget target);

}  // namespace zmelt::dynamics
