// Molecular dynamics of one run: its state, its steps and its observables.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "crystal/crystal.hpp"
#include "engine/clusters.hpp"
#include "engine/vector_kernels.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/system.hpp"

namespace zmelt::engine {

/// What all runs of one system share.
struct Model {
  crystal::Crystal crystal;
  Cell cell;
  double mass_amu = 0;
  std::shared_ptr<const Potential> potential;
  std::shared_ptr<const Integrator> integrator;
  /// The allowed change of the total energy, as a fraction of the kinetic energy.
  double drift_limit = 0;
  std::vector<order::WaveIndex> waves;
  /// The atom in each slot at the start.
  Order first_order;
  VectorTarget target = VectorTarget::portable;
  /// Absent for the double-precision kernel.
  std::optional<VectorPlan> plan;
};

/// Velocities are in Å/ps, in the crystal's order. The model must outlive the simulation.
std::unique_ptr<Simulation> start_dynamics(const Model& model, std::span<const Vector3> velocities);

}  // namespace zmelt::engine
