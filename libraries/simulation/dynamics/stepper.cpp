#include "dynamics/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/drift.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {
namespace {

/// Regrouping changes the order of sums, so it happens at fixed steps and at no others. Within half
/// a picosecond, a liquid's clusters spread enough to slow the pair loop by a few percent.
std::int64_t steps_between_regroups(const Integrator& integrator) {
  return std::llround(std::clamp(0.512 / integrator.timestep_ps(), 128.0, 512.0));
}

/// The count is a multiple of `most_lanes`, which lets the compiler use vectors.
ZMELT_VECTORISED void divide(double* __restrict values, const double* __restrict by,
                             std::size_t count) {
  for (std::size_t i = 0; i < count / forces::most_lanes * forces::most_lanes; ++i) {
    values[i] /= by[i];
  }
}

}  // namespace

void check_box(const atoms::Box& box, double cutoff_A) {
  if (!std::ranges::all_of(box.edges_A,
                           [&](double edge_A) { return edge_A > cutoff_A / 4 && edge_A < 1e6; })) {
    throw Error("the box has collapsed or flown apart at this pressure");
  }
}

Stepper::Stepper(const Model& model, const StartingCell& start, bool with_tensor)
    : model_(model),
      start_(start),
      cell_(start.cell),
      state_(cell_, start.order, model.integrator->history_arrays()),
      forces_(start.make_forces()),
      acceleration_per_force_(1 / (model.elements[0].mass_amu * eV_per_amu_A2_per_ps2)) {
  if (with_tensor) {
    energies_.virial_tensor_eV.emplace();
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      const std::size_t i = axis * cell_.stride() + slot;
      state_.position()[i] = start.positions_A[start.order[slot]][axis];
      state_.origin()[i] = state_.position()[i];
    }
  }
  note_elements();
}

void Stepper::note_elements() {
  if (model_.elements.size() == 1) {
    return;
  }
  element_in_slot_.resize(cell_.atoms);
  relative_masses_.resize(3 * cell_.stride(), 1);
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    element_in_slot_[slot] = start_.element_of_atom[state_.atom_in_slot()[slot]];
    for (std::size_t i = slot; i < relative_masses_.size(); i += cell_.stride()) {
      relative_masses_[i] =
          model_.elements[element_in_slot_[slot]].mass_amu / model_.elements[0].mass_amu;
    }
  }
}

double Stepper::weighted_dot(std::span<const double> a, std::span<const double> b) const {
  if (relative_masses_.empty()) {
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
  }
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += relative_masses_[i] * a[i] * b[i];
  }
  return sum;
}

void Stepper::restore(std::string_view saved) {
  state_.restore(saved);
  note_elements();
}

void Stepper::remove_momentum() {
  const std::vector<double> ones(cell_.atoms, 1);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::span<double> velocity = state_.along(state_.velocity(), axis);
    const double mean = weighted_dot(velocity, ones) / weighted_dot(ones, ones);
    std::ranges::for_each(velocity, [&](double& each) { each -= mean; });
  }
}

void Stepper::set_box(const atoms::Box& box) {
  check_box(box, model_.cutoff_A);
  cell_.box = box;
  forces_.follow_box(box);
}

void Stepper::deform(const Vector3& strain) {
  atoms::Box box = cell_.box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (strain[axis] != 0) {
      const double factor = std::exp(strain[axis]);
      box.edges_A[axis] *= factor;
      std::ranges::for_each(state_.along(state_.position(), axis), [&](double& x) { x *= factor; });
      std::ranges::for_each(state_.along(state_.origin(), axis), [&](double& x) { x *= factor; });
      std::ranges::for_each(state_.along(state_.velocity(), axis), [&](double& v) { v /= factor; });
    }
  }
  set_box(box);
  // The history holds earlier accelerations, which shift with the present one.
  const auto add_to_history = [&](double sign) {
    for (std::size_t i = 0; i < state_.history().size(); i += state_.acceleration().size()) {
      std::ranges::transform(state_.acceleration(), state_.history().subspan(i),
                             &state_.history()[i],
                             [sign](double a, double before) { return before + sign * a; });
    }
  };
  add_to_history(-1);
  evaluate();
  add_to_history(1);
}

std::vector<Vector3> Stepper::by_atom(std::span<const double> components) const {
  std::vector<Vector3> vectors(cell_.atoms);
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    vectors[state_.atom_in_slot()[slot]] = cell_.vector_at(components, slot);
  }
  return vectors;
}

std::vector<Vector3> Stepper::velocities_A_per_ps() const { return by_atom(state_.velocity()); }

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
  const bool regroups = forces_.needs_tight_clusters();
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
      note_elements();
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
    squares += (relative_masses_.empty() ? 1 : relative_masses_[i]) *
               (step_A * step_A - bend_A * bend_A / 12);
  }
  return squares / (2 * acceleration_per_force_ * dt * dt);
}

std::vector<Vector3> Stepper::positions_A() const {
  std::vector<Vector3> now_A = start_.positions_A;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double factor = cell_.box.edges_A[axis] / start_.cell.box.edges_A[axis];
    const std::span<const double> position = state_.along(state_.position(), axis);
    const std::span<const double> origin = state_.along(state_.origin(), axis);
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      double& coordinate_A = now_A[state_.atom_in_slot()[slot]][axis];
      coordinate_A = coordinate_A * factor + (position[slot] - origin[slot]);
    }
  }
  return now_A;
}

Snapshot Stepper::snapshot() const {
  const std::vector<std::uint32_t>& elements = start_.element_of_atom;
  Snapshot now{cell_.box.edges_A, model_.elements[elements[0]].name, positions_A(),
               by_atom(forces_.has_impulses() ? forces_.mean_forces() : state_.acceleration())};
  const bool is_pure = std::ranges::count(elements, elements[0]) == std::ssize(elements);
  for (std::size_t atom = 0; atom < cell_.atoms; ++atom) {
    const Element& element = model_.elements[elements[atom]];
    // The mean forces have not been divided by the relative masses.
    const double mass = forces_.has_impulses() ? 1 : element.mass_amu / model_.elements[0].mass_amu;
    for (double& force : now.forces_eV_per_A[atom]) {
      force = force * mass / acceleration_per_force_;
    }
    if (!is_pure) {
      now.elements.push_back(element.name);
    }
  }
  return now;
}

void Stepper::accelerate(forces::Energies* energies) {
  try {
    forces_.forces(state_.step,
                   {state_.position(), state_.velocity(), state_.acceleration(), element_in_slot_,
                    state_.origin()},
                   acceleration_per_force_, state_.acceleration(), energies);
  } catch (const forces::OutOfRange& cause) {
    blow_up(cause.what());
  }
  divide(state_.acceleration().data(), relative_masses_.data(), relative_masses_.size());
  zero_held(state_.acceleration());
}

double Stepper::pressure_eV_per_A3(std::size_t component) const {
  const auto [a, b] = atoms::tensor_axes[component];
  const std::span<double> first = state_.along(state_.velocity(), a);
  const std::span<double> second = state_.along(state_.velocity(), b);
  const double kinetic_eV =
      model_.elements[0].mass_amu * eV_per_amu_A2_per_ps2 * weighted_dot(first, second);
  return (kinetic_eV + energies_.virial_tensor_eV.value()[component]) / cell_.box.volume_A3();
}

double Stepper::degrees_of_freedom() const {
  return 3 * (held_.empty() ? static_cast<double>(cell_.atoms) - 1
                            : static_cast<double>(std::ranges::count(held_, false)));
}

double Stepper::kinetic_eV() const {
  return weighted_dot(state_.velocity(), state_.velocity()) / (2 * acceleration_per_force_);
}

double Stepper::shifted_energy_eV(double kinetic) const {
  return kinetic + energies_.potential_eV - energies_.shift_eV;
}

void Stepper::check_drift(double now_eV, double first_eV, double kinetic_eV,
                          double leniency) const {
  if (!std::isfinite(now_eV - first_eV)) {
    blow_up(
        fmt::format("the energy from the potential \"{}\" and the integrator \"{}\" is not finite",
                    model_.potential->name(), model_.integrator->name()));
  }
  if (const auto symptom =
          atoms::excessive_drift(now_eV, first_eV, kinetic_eV, model_.drift_limit, leniency)) {
    blow_up(*symptom);
  }
}

void Stepper::blow_up(const std::string& symptom) const {
  atoms::blow_up(state_.step,
                 symptom + (forces_.has_impulses() ? "; \"far_forces\" also heats a run" : ""),
                 model_.integrator->timestep_ps());
}

}  // namespace zmelt::dynamics
