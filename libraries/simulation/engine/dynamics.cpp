#include "engine/dynamics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/reference_kernel.hpp"
#include "engine/state.hpp"
#include "engine/velocities.hpp"

namespace zmelt::engine {
namespace {

constexpr double GPa_per_eV_per_A3 = 160.2176634;
/// Regrouping changes the order of sums, so it happens at fixed steps and at no others.
constexpr std::int64_t steps_between_regroups = 512;

class Dynamics final : public Simulation {
 public:
  Dynamics(const Model& model, std::span<const Vector3> velocities)
      : model_(model),
        cell_(model.cell),
        state_(cell_, model.first_order, model.integrator->history_arrays()),
        kernel_(model.plan ? make_vector_kernel(*model.plan, model.target)
                           : make_reference_kernel(cell_, *model.potential)),
        acceleration_per_force_(1 / (model.mass_amu * eV_per_amu_A2_per_ps2)),
        energy_at_cutoff_eV_(model.potential->pair(model.potential->cutoff_A()).value) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
        const std::size_t i = axis * cell_.stride() + slot;
        state_.position()[i] = model.crystal.positions_A[model.first_order[slot]][axis];
        state_.origin()[i] = state_.position()[i];
        state_.velocity()[i] = velocities[model.first_order[slot]][axis];
      }
    }
    accelerate(&energies_);
    const std::span<const double> acceleration = state_.acceleration();
    for (std::size_t i = 0; i < state_.history().size(); i += acceleration.size()) {
      std::ranges::copy(acceleration, &state_.history()[i]);
    }
    first_kinetic_eV_ = kinetic_eV();
    first_conserved_eV_ = conserved_eV(energies_, first_kinetic_eV_);
  }

  void advance(std::int64_t steps) override {
    const Motion motion{state_.position(), state_.velocity(), state_.acceleration(),
                        state_.history()};
    const bool regroups = model_.plan && !model_.plan->all_pairs;
    for (const std::int64_t last = state_.step + steps; state_.step < last;) {
      model_.integrator->before_forces(motion);
      if (++state_.step % steps_between_regroups == 0 && regroups) {
        if (!std::ranges::all_of(motion.position, [](double x) { return std::abs(x) < 1e12; })) {
          blow_up("atoms have flown apart");
        }
        state_.regroup();
      }
      accelerate(state_.step == last ? &energies_ : nullptr);
      model_.integrator->after_forces(motion);
    }
  }

  Sample sample() override {
    const Energies& energies = energies_;
    const double kinetic = kinetic_eV();
    check_drift(energies, kinetic);
    const auto atoms = static_cast<double>(cell_.atoms);
    const std::span<const double> position = state_.position();
    const double squares =
        std::transform_reduce(position.begin(), position.end(), state_.origin().data(), 0.0,
                              std::plus(), [](double x, double x0) { return (x - x0) * (x - x0); });
    return {2 * kinetic / (3 * atoms * boltzmann_eV_per_K),
            energies.potential_eV,
            energies.potential_eV + kinetic,
            (2 * kinetic + energies.virial_eV) / (3 * cell_.volume_A3()) * GPa_per_eV_per_A3,
            structure_factor(cell_, position, model_.waves, model_.target),
            squares / (atoms * cell_.spacing_A * cell_.spacing_A)};
  }

  Snapshot snapshot() override {
    Snapshot now{cell_.box_A, model_.crystal.element, model_.crystal.positions_A,
                 std::vector<Vector3>(cell_.atoms)};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
        const std::size_t i = axis * cell_.stride() + slot;
        const std::size_t atom = state_.atom_in_slot()[slot];
        now.positions_A[atom][axis] += state_.position()[i] - state_.origin()[i];
        now.forces_eV_per_A[atom][axis] = state_.acceleration()[i] / acceleration_per_force_;
      }
    }
    return now;
  }

  std::string save() const override { return state_.save(); }

  void restore(std::string_view bytes) override {
    state_.restore(bytes);
    accelerate(&energies_);
  }

 private:
  void accelerate(Energies* energies) {
    try {
      kernel_->forces({state_.position(), state_.velocity(), state_.acceleration()},
                      acceleration_per_force_, state_.acceleration(), energies);
    } catch (const Overlap&) {
      const double closest_A = model_.plan && model_.plan->fine ? model_.plan->fine->closest_A : 0;
      blow_up(
          fmt::format("two atoms overlap, or are closer than the {:.3g} Å at which the potential's "
                      "table starts",
                      closest_A));
    }
  }

  double kinetic_eV() const {
    const std::span<const double> velocity = state_.velocity();
    return std::transform_reduce(velocity.begin(), velocity.end(), velocity.begin(), 0.0) /
           (2 * acceleration_per_force_);
  }

  /// The total energy jumps whenever a pair crosses the cutoff. With the jumps taken out, any
  /// change is the integrator's error.
  double conserved_eV(const Energies& energies, double kinetic) const {
    return kinetic + energies.potential_eV - energies.pairs * energy_at_cutoff_eV_;
  }

  void check_drift(const Energies& energies, double kinetic) const {
    const double drift_eV = conserved_eV(energies, kinetic) - first_conserved_eV_;
    if (!std::isfinite(drift_eV)) {
      blow_up(fmt::format(
          "the energy from the potential \"{}\" and the integrator \"{}\" is not finite",
          model_.potential->name(), model_.integrator->name()));
    }
    // A crystal at rest has no kinetic energy to measure rounding errors against.
    const double rounding_eV = 1e-5 * std::abs(first_conserved_eV_) + 1e-9;
    const double scale_eV = std::max(first_kinetic_eV_, kinetic);
    if (std::abs(drift_eV) > model_.drift_limit * scale_eV + rounding_eV) {
      blow_up(
          fmt::format("the total energy has drifted by {:.3g} eV, which is {:.3g} of the "
                      "kinetic energy, and \"energy_drift_limit\" is {}",
                      drift_eV, std::abs(drift_eV) / scale_eV, model_.drift_limit));
    }
  }

  [[noreturn]] void blow_up(const std::string& symptom) const {
    throw Error(fmt::format("the run blew up by step {}: {}. Is the timestep of {:g} fs too long?",
                            state_.step, symptom, 1000 * model_.integrator->timestep_ps()));
  }

  const Model& model_;
  Cell cell_;
  State state_;
  std::unique_ptr<Kernel> kernel_;
  double acceleration_per_force_;
  double energy_at_cutoff_eV_;
  /// As of the end of the last call of `advance`.
  Energies energies_;
  double first_kinetic_eV_ = 0;
  double first_conserved_eV_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> start_dynamics(const Model& model,
                                           std::span<const Vector3> velocities) {
  return std::make_unique<Dynamics>(model, velocities);
}

}  // namespace zmelt::engine
