#include "dynamics/switching_dynamics.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/stepper.hpp"
#include "random/random_stream.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {
namespace {

/// The leapfrog, with the thermostat in the middle of a step. For harmonic forces, that samples
/// the positions exactly at any stable timestep: Leimkuhler and Matthews's BAOAB.
class LangevinMiddle final : public Integrator {
 public:
  using Thermostat = std::function<void(std::span<double> velocities)>;

  LangevinMiddle(double timestep_ps, std::int64_t steps_between_kicks, Thermostat thermostat)
      : timestep_ps_(timestep_ps),
        steps_between_kicks_(steps_between_kicks),
        thermostat_(std::move(thermostat)) {}

  double timestep_ps() const override { return timestep_ps_; }

  void before_forces(const Motion& motion) const override {
    add_scaled(motion.velocity, timestep_ps_, motion.acceleration);
    const bool kicks = steps_++ % steps_between_kicks_ == 0;
    if (kicks) {
      add_scaled(motion.position, timestep_ps_ / 2, motion.velocity);
      thermostat_(motion.velocity);
    }
    add_scaled(motion.position, kicks ? timestep_ps_ / 2 : timestep_ps_, motion.velocity);
  }

  void after_forces(const Motion& /*motion*/) const override {}

 private:
  double timestep_ps_;
  std::int64_t steps_between_kicks_;
  Thermostat thermostat_;
  /// It serves only one run.
  mutable std::int64_t steps_ = 0;
};

class SwitchingDynamics final : public SwitchingSimulation {
 public:
  SwitchingDynamics(Model model, StartingCell start, const SwitchingConditions& conditions,
                    std::uint64_t seed, std::uint64_t index)
      : temperature_K_(conditions.temperature_K),
        random_(seed, index),
        model_(with_thermostat(std::move(model), conditions.damping_ps)),
        start_(std::move(start)),
        stepper_(model_, start_, false) {
    for (const double mass_amu : start_.masses_amu(model_)) {
      thermal_speeds_.push_back(
          std::sqrt(boltzmann_eV_per_K * temperature_K_ / (mass_amu * eV_per_amu_A2_per_ps2)));
    }
  }

  double advance(double lambda, std::int64_t steps) override {
    forces::ForceSum& forces = stepper_.forces();
    forces.set_weights({1 - lambda, lambda});
    stepper_.advance(steps);
    const forces::Energies& potential = forces.energies_of_term(0);
    const double difference_eV =
        potential.potential_eV - potential.shift_eV - forces.energies_of_term(1).potential_eV;
    // The thermostat hides any slow drift. A small cell's temperature fluctuates widely.
    const double thermal_eV =
        boltzmann_eV_per_K * temperature_K_ * (static_cast<double>(stepper_.cell().atoms) + 10);
    if (!std::isfinite(difference_eV) || !(stepper_.kinetic_eV() < 30 * thermal_eV)) {
      stepper_.blow_up("the atoms are twenty times as hot as the thermostat");
    }
    return difference_eV;
  }

  Snapshot snapshot() override { return stepper_.snapshot(); }

 private:
  /// Random numbers cost as much as a third of a step, so the thermostat acts only about twice in a
  /// damping time.
  Model with_thermostat(Model model, double damping_ps) {
    const double timestep_ps = model.integrator->timestep_ps();
    const std::int64_t interval =
        std::max<std::int64_t>(std::llround(0.6 * damping_ps / timestep_ps), 1);
    const double kept = std::exp(-static_cast<double>(interval) * timestep_ps / damping_ps);
    model.integrator = std::make_shared<LangevinMiddle>(
        timestep_ps, interval,
        [this, kept](std::span<double> velocities) { kick(velocities, kept); });
    return model;
  }

  /// The exact solution for friction and noise alone.
  void kick(std::span<double> velocities, double kept) {
    const State& state = stepper_.state();
    const double drawn = std::sqrt(1 - kept * kept);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::span<double> along = state.along(velocities, axis);
      for (std::size_t slot = 0; slot < along.size(); ++slot) {
        along[slot] = kept * along[slot] +
                      drawn * thermal_speeds_[state.atom_in_slot()[slot]] * random_.normal();
      }
    }
  }

  double temperature_K_;
  numerics::RandomStream random_;
  Model model_;
  StartingCell start_;
  Stepper stepper_;
  /// √(k_B·T/m) in Å/ps, in the order of the input.
  std::vector<double> thermal_speeds_;
};

}  // namespace

std::unique_ptr<SwitchingSimulation> start_switching_dynamics(Model model, StartingCell start,
                                                              const SwitchingConditions& conditions,
                                                              std::uint64_t seed,
                                                              std::uint64_t index) {
  return std::make_unique<SwitchingDynamics>(std::move(model), std::move(start), conditions, seed,
                                             index);
}

}  // namespace zmelt::dynamics
