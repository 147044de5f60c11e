// A run at constant energy and volume, and its observables.
#pragma once

#include "engine/stepper.hpp"

namespace zmelt::engine {

/// Velocities are in Å/ps, in the crystal's order. The model must outlive the simulation.
std::unique_ptr<Simulation> start_dynamics(const Model& model, std::span<const Vector3> velocities);

}  // namespace zmelt::engine
