#include "engine/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/drift.hpp"
#include "engine/reference_kernel.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::engine {
namespace {

/// Regrouping changes the order of sums, so it happens at fixed steps and at no others. Within half
/// a picosecond, a liquid's clusters spread enough to slow the pair loop by a few percent.
std::int64_t steps_between_regroups(const Integrator& integrator) {
  return std::llround(std::clamp(0.512 / integrator.timestep_ps(), 128.0, 512.0));
}

}  // namespace

Stepper::Stepper(const Model& model, bool with_tensor)
    : model_(model),
      cell_(model.cell),
      state_(cell_, model.first_order, model.integrator->history_arrays()),
      acceleration_per_force_(1 / (model.mass_amu * eV_per_amu_A2_per_ps2)),
      energy_at_cutoff_eV_(model.potential->pair(model.potential->cutoff_A()).value) {
  follow_box(true);
  if (model.near_plan) {
    near_kernel_ = make_vector_kernel(*model.near_plan, model.target);
    whole_acceleration_.resize(state_.acceleration().size());
  }
  if (with_tensor) {
    energies_.virial_tensor_eV.emplace();
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      const std::size_t i = axis * cell_.stride() + slot;
      state_.position()[i] = model.crystal.positions_A[model.first_order[slot]][axis];
      state_.origin()[i] = state_.position()[i];
    }
  }
}

void Stepper::follow_box(bool new_kernel) {
  if (!new_kernel) {
    kernel_->follow_box();
  } else if (model_.plan) {
    kernel_ = make_vector_kernel(*model_.plan, model_.target);
  } else {
    kernel_ = make_reference_kernel(cell_, *model_.potential);
  }
}

void Stepper::set_velocities(std::span<const Vector3> velocities_A_per_ps) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      state_.velocity()[axis * cell_.stride() + slot] =
          velocities_A_per_ps[state_.atom_in_slot()[slot]][axis];
    }
  }
  zero_held(state_.velocity());
}

void Stepper::hold(std::vector<bool> held) {
  held_ = std::move(held);
  zero_held(state_.velocity());
}

void Stepper::zero_held(std::span<double> components) const {
  for (std::size_t slot = 0; slot < held_.size(); ++slot) {
    if (held_[state_.atom_in_slot()[slot]]) {
      components[slot] = components[cell_.stride() + slot] = components[2 * cell_.stride() + slot] =
          0;
    }
  }
}

void Stepper::evaluate() { accelerate(&energies_); }

void Stepper::restart() {
  evaluate();
  const std::span<const double> acceleration = state_.acceleration();
  for (std::size_t i = 0; i < state_.history().size(); i += acceleration.size()) {
    std::ranges::copy(acceleration, &state_.history()[i]);
  }
}

void Stepper::advance(std::int64_t steps, double* thermal_eV) {
  const Motion motion{state_.position(), state_.velocity(), state_.acceleration(),
                      state_.history()};
  const bool regroups = (model_.plan && !model_.plan->all_pairs) ||
                        (model_.near_plan && !model_.near_plan->all_pairs);
  const std::int64_t regroup_interval = steps_between_regroups(*model_.integrator);
  for (const std::int64_t last = state_.step + steps; state_.step < last;) {
    if (thermal_eV != nullptr && state_.step + 1 == last) {
      *thermal_eV = move_and_measure(motion);
    } else {
      model_.integrator->before_forces(motion);
    }
    if (++state_.step % regroup_interval == 0 && regroups) {
      if (!std::ranges::all_of(motion.position, [](double x) { return std::abs(x) < 1e12; })) {
        blow_up("atoms have flown apart");
      }
      state_.regroup();
    }
    accelerate(state_.step == last ? &energies_ : nullptr);
    model_.integrator->after_forces(motion);
  }
}

// Verlet's trajectory conserves not H but, to order dt², its shadow Hamiltonian
//   H + dt²·(vᵀ·∇∇U·v/12 − F²/24m).
// For each atom, the extra term has the mean dt²·⟨F²⟩/24m, which is nearly the same in a crystal
// and in its melt. So the two coexist when the shadow's temperature is the true T_m. With u the
// velocity midway through a step, (xₙ₊₁ − xₙ)/dt, that temperature is
//   3·k_B·T = m·⟨u²⟩ − dt²·⟨F²⟩/12m.
// The velocities at the ends of steps read low by twice that last term in velocity Verlet, and high
// by as much in Beeman's form: by 0.3% for copper at 4 fs.
double Stepper::move_and_measure(const Motion& motion) const {
  const double dt = model_.integrator->timestep_ps();
  const std::vector<double> before(motion.position.begin(), motion.position.end());
  model_.integrator->before_forces(motion);
  double squares = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const double step_A = motion.position[i] - before[i];
    const double bend_A = motion.acceleration[i] * dt * dt;
    squares += step_A * step_A - bend_A * bend_A / 12;
  }
  return squares / (2 * acceleration_per_force_ * dt * dt);
}

Snapshot Stepper::snapshot() const {
  Snapshot now{cell_.box_A, model_.element, model_.crystal.positions_A,
               std::vector<Vector3>(cell_.atoms)};
  const std::span<const double> acceleration =
      near_kernel_ ? std::span<const double>(whole_acceleration_) : state_.acceleration();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double stretch = cell_.box_A[axis] / model_.crystal.box_A[axis];
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      const std::size_t i = axis * cell_.stride() + slot;
      const std::size_t atom = state_.atom_in_slot()[slot];
      now.positions_A[atom][axis] *= stretch;
      now.positions_A[atom][axis] += state_.position()[i] - state_.origin()[i];
      now.forces_eV_per_A[atom][axis] = acceleration[i] / acceleration_per_force_;
    }
  }
  return now;
}

void Stepper::accelerate(Energies* energies) {
  try {
    const Kinematics motion{state_.position(), state_.velocity(), state_.acceleration()};
    if (near_kernel_) {
      find_split_forces(motion, energies);
    } else {
      kernel_->forces(motion, acceleration_per_force_, state_.acceleration(), energies);
    }
  } catch (const Overlap&) {
    const double closest_A = model_.plan && model_.plan->fine ? model_.plan->fine->closest_A : 0;
    blow_up(
        fmt::format("two atoms overlap, or are closer than the {:.3g} Å at which the potential's "
                    "table starts",
                    closest_A));
  }
  zero_held(state_.acceleration());
}

void Stepper::find_split_forces(const Kinematics& motion, Energies* energies) {
  const bool with_far = state_.step % model_.far_interval_steps == 0;
  if (with_far || energies != nullptr) {
    kernel_->forces(motion, acceleration_per_force_, whole_acceleration_, energies);
  }
  const std::span<double> acceleration = state_.acceleration();
  near_kernel_->forces(motion, acceleration_per_force_, acceleration, nullptr);
  if (with_far) {
    const auto weight = static_cast<double>(model_.far_interval_steps);
    std::ranges::transform(
        acceleration, whole_acceleration_, acceleration.begin(),
        [weight](double near, double all) { return near + weight * (all - near); });
  }
}

double Stepper::kinetic_eV() const {
  const std::span<const double> velocity = state_.velocity();
  return std::transform_reduce(velocity.begin(), velocity.end(), velocity.begin(), 0.0) /
         (2 * acceleration_per_force_);
}

double Stepper::shifted_energy_eV(double kinetic) const {
  return kinetic + energies_.potential_eV - energies_.pairs * energy_at_cutoff_eV_;
}

void Stepper::check_drift(double now_eV, double first_eV, double kinetic_eV,
                          double leniency) const {
  if (!std::isfinite(now_eV - first_eV)) {
    blow_up(
        fmt::format("the energy from the potential \"{}\" and the integrator \"{}\" is not finite",
                    model_.potential->name(), model_.integrator->name()));
  }
  if (const auto symptom =
          excessive_drift(now_eV, first_eV, kinetic_eV, model_.drift_limit, leniency)) {
    blow_up(*symptom);
  }
}

void Stepper::blow_up(const std::string& symptom) const {
  engine::blow_up(state_.step, symptom + (near_kernel_ ? "; \"far_forces\" also heats a run" : ""),
                  model_.integrator->timestep_ps());
}

}  // namespace zmelt::engine
