// Newton's equations for the atoms of one run. Dynamics at constant energy and coupled dynamics
// both step through this.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "crystal/crystal.hpp"
#include "engine/state.hpp"
#include "engine/vector_kernels.hpp"
#include "zmelt/integrator.hpp"

namespace zmelt::engine {

/// What all runs of one system share. A run whose box changes has its own copy.
struct Model {
  crystal::Crystal crystal;
  Cell cell;
  std::string element;
  double mass_amu = 0;
  std::shared_ptr<const Potential> potential;
  std::shared_ptr<const Integrator> integrator;
  /// The allowed change of the total energy, as a fraction of the kinetic energy.
  double drift_limit = 0;
  std::vector<order::WaveIndex> waves = {};
  /// The atom in each slot at the start.
  Order first_order = {};
  VectorTarget target = VectorTarget::portable;
  /// Absent for the double-precision kernel.
  std::optional<VectorPlan> plan = {};
  /// If it is present, pairs beyond its cutoff act only at every `far_interval_steps`-th step, and
  /// that many times as strongly. This is the impulse method, or r-RESPA: Tuckerman, Berne and
  /// Martyna, J. Chem. Phys. 97, 1990 (1992). It is for pair potentials, in a fixed box.
  std::optional<VectorPlan> near_plan = {};
  std::int64_t far_interval_steps = 1;
};

class Stepper {
 public:
  /// The atoms start at rest. The model must outlive the stepper.
  Stepper(const Model& model, bool with_tensor);

  State& state() { return state_; }
  const State& state() const { return state_; }
  /// As of the last call that asked for them.
  const Energies& energies() const { return energies_; }
  double kinetic_eV() const;
  /// The total energy jumps whenever a pair crosses the cutoff. This has the jumps taken out, so
  /// that any change is the integrator's error.
  double shifted_energy_eV(double kinetic) const;

  /// Both are in the crystal's order. A held atom has no velocity, and feels no force.
  void set_velocities(std::span<const Vector3> velocities_A_per_ps);
  void hold(std::vector<bool> held);
  /// Ends with the energies. `thermal_eV`, unless it is null, gets the last step's kinetic energy
  /// in a form that gives the temperature without the timestep's bias.
  void advance(std::int64_t steps, double* thermal_eV = nullptr);
  /// The forces and the energies at the present positions.
  void evaluate();
  /// The same, with the integrator's history begun anew.
  void restart();
  /// Call it when the model's box has changed, and say whether its plan needs a new kernel.
  void follow_box(bool new_kernel);
  Snapshot snapshot() const;

  /// Throws Error if a quantity that should be conserved has moved too far from `first_eV`:
  /// by more than the model's limit times `leniency`.
  void check_drift(double now_eV, double first_eV, double kinetic_eV, double leniency = 1) const;

 private:
  double move_and_measure(const Motion& motion) const;
  void accelerate(Energies* energies);
  void find_split_forces(const Kinematics& motion, Energies* energies);
  void zero_held(std::span<double> components) const;
  [[noreturn]] void blow_up(const std::string& symptom) const;

  const Model& model_;
  const Cell& cell_;
  State state_;
  std::unique_ptr<Kernel> kernel_;
  /// With a near plan: its kernel, and the acceleration from all pairs when it was last needed.
  std::unique_ptr<Kernel> near_kernel_;
  std::vector<double> whole_acceleration_;
  double acceleration_per_force_;
  double energy_at_cutoff_eV_;
  Energies energies_;
  std::vector<bool> held_;
};

}  // namespace zmelt::engine
