// Newton's equations for the atoms of one run. Every kind of dynamics steps through this.
#pragma once

#include <string>
#include <vector>

#include "dynamics/model.hpp"
#include "dynamics/state.hpp"

namespace zmelt::dynamics {

class Stepper {
 public:
  /// The atoms start at rest. The model and the starting cell must outlive the stepper.
  Stepper(const Model& model, const StartingCell& start, bool with_tensor);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  const Model& model() const { return model_; }
  const forces::Cell& cell() const { return cell_; }
  const State& state() const { return state_; }
  forces::ForceSum& forces() { return forces_; }
  /// As of the last call that asked for them.
  const forces::Energies& energies() const { return energies_; }
  double kinetic_eV() const;
  /// The total energy jumps whenever a pair crosses the cutoff. This has the jumps taken out, so
  /// that any change is the integrator's error.
  double shifted_energy_eV(double kinetic) const;
  /// One component of the tensor, if the stepper was made with it.
  double pressure_eV_per_A3(std::size_t component) const;
  /// 3N − 3 or, if some atoms are held, 3 for each of the others.
  double degrees_of_freedom() const;

  /// These five are in the order of the input. Positions are not wrapped into the box. A held atom
  /// has no velocity, and feels no force. The marks are empty if no atom is held.
  std::vector<Vector3> positions_A() const;
  std::vector<Vector3> velocities_A_per_ps() const;
  void set_velocities(std::span<const Vector3> velocities_A_per_ps);
  const std::vector<bool>& held() const { return held_; }
  void hold(std::vector<bool> held);
  void remove_momentum();
  /// Takes what State::save gave. It must be followed by `evaluate`.
  void restore(std::string_view saved);

  /// Ends with the energies. `thermal_eV`, unless it is null, gets the last step's kinetic energy
  /// in a form that gives the temperature without the timestep's bias.
  void advance(std::int64_t steps, double* thermal_eV = nullptr);
  /// The forces and the energies at the present positions.
  void evaluate();
  /// The same, with the integrator's history begun anew.
  void restart();
  /// Moves no atom.
  void set_box(const atoms::Box& box);
  /// Stretches each edge and the positions along it by exp(strain), and divides the velocities by
  /// that. It ends with the forces and the energies.
  void deform(const Vector3& strain);
  Snapshot snapshot() const;

  /// Throws Error if a quantity that should be conserved has moved too far from `first_eV`:
  /// by more than the model's limit times `leniency`.
  void check_drift(double now_eV, double first_eV, double kinetic_eV, double leniency = 1) const;
  /// Throws Error.
  [[noreturn]] void blow_up(const std::string& symptom) const;

 private:
  /// Call it whenever atoms have changed their slots.
  void note_elements();
  /// Σ m·a·b in units of the first element's mass, for whole arrays or for one axis of each.
  double weighted_dot(std::span<const double> a, std::span<const double> b) const;
  double move_and_measure(const Motion& motion) const;
  void accelerate(forces::Energies* energies);
  void zero_held(std::span<double> components) const;
  std::vector<Vector3> by_atom(std::span<const double> components) const;

  const Model& model_;
  const StartingCell& start_;
  forces::Cell cell_;
  State state_;
  forces::ForceSum forces_;
  /// Of the first element.
  double acceleration_per_force_;
  /// Both are empty if the model has one element. The masses are in units of the first element's,
  /// and are laid out like the positions.
  std::vector<std::uint32_t> element_in_slot_;
  std::vector<double> relative_masses_;
  forces::Energies energies_;
  std::vector<bool> held_;
};

/// Each periodic image within the cutoff takes memory, so this throws Error for an absurd box.
void check_box(const atoms::Box& box, double cutoff_A);

}  // namespace zmelt::dynamics
