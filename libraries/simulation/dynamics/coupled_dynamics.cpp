// The atoms take plain steps at constant energy and volume. After every 20, the thermostat and the
// barostat each make one move. Each of the three parts keeps the ensemble's distribution by itself,
// so their sequence does too, whatever the integrator.
#include "dynamics/coupled_dynamics.hpp"

#include <algorithm>
#include <cmath>

#include "atoms/portable_state.hpp"
#include "atoms/velocities.hpp"
#include "bytes/bytes.hpp"
#include "dynamics/barostat.hpp"
#include "dynamics/thermostat.hpp"

namespace zmelt::dynamics {
namespace {

constexpr std::int64_t steps_between_moves = 20;

std::array<double, 6> pressure_GPa(const Stepper& stepper) {
  std::array<double, 6> tensor = {};
  for (std::size_t i = 0; i < tensor.size(); ++i) {
    tensor[i] = stepper.pressure_eV_per_A3(i) * GPa_per_eV_per_A3;
  }
  return tensor;
}

class CoupledDynamics final : public CoupledSimulation {
 public:
  CoupledDynamics(const Model& model, CellPreparer prepare, const PortableState& state,
                  std::uint64_t seed, std::uint64_t index)
      : prepare_(std::move(prepare)),
        start_(prepare_(atoms::checked_snapshot_of(state))),
        stepper_(model, start_, true),
        key_(numerics::RandomStream(seed, index)()) {
    if (!state.velocities_A_per_ps.empty()) {
      stepper_.set_velocities(state.velocities_A_per_ps);
    }
    stepper_.restart();
    impose({});
  }

  void impose(const Conditions& conditions) override {
    const bool holds = std::ranges::count(conditions.held, true) > 0;
    if (holds && (conditions.held.size() != stepper_.cell().atoms ||
                  std::ranges::count(conditions.free_edges, true) > 0)) {
      throw Error("held atoms need a mark for every atom, and a box with no free edge");
    }
    // Beginning Beeman's history anew moves its energy, which would count as drift.
    if (holds ? conditions.held != stepper_.held() : !stepper_.held().empty()) {
      stepper_.hold(holds ? conditions.held : std::vector<bool>());
      stepper_.restart();
      // Held atoms have given momentum to the others.
      if (!holds) {
        stepper_.remove_momentum();
      }
    }
    thermostat_ = {conditions.temperature_K, conditions.relaxation_ps};
    barostat_ = Barostat(conditions, interval_ps(), stepper_);
    thermal_eV_ = missing;
    expected_eV_ = hamiltonian_eV();
  }

  void draw_velocities(double temperature_K) override {
    stepper_.set_velocities(atoms::draw_velocities(start_.masses_amu(stepper_.model()),
                                                   atoms::Velocities::gaussian, temperature_K, key_,
                                                   streams_used_++));
    thermal_eV_ = missing;
    expected_eV_ = hamiltonian_eV();
  }

  void advance(std::int64_t steps) override {
    while (steps > 0) {
      const std::int64_t to_move =
          steps_between_moves - stepper_.state().step % steps_between_moves;
      stepper_.advance(std::min(steps, to_move), steps <= to_move ? &thermal_eV_ : nullptr);
      if (steps >= to_move) {
        move_thermostat_and_barostat();
      }
      steps -= to_move;
    }
  }

  CoupledSample sample() override {
    checked_hamiltonian_eV();
    const double kinetic_eV = stepper_.kinetic_eV();
    const double thermal_eV = std::isnan(thermal_eV_) ? kinetic_eV : thermal_eV_;
    const double K_per_eV = 2 / (stepper_.degrees_of_freedom() * boltzmann_eV_per_K);
    return {thermal_eV * K_per_eV,
            stepper_.shifted_energy_eV(kinetic_eV),
            stepper_.cell().box.edges_A,
            pressure_GPa(stepper_),
            stepper_.energies().atoms_beyond_table / static_cast<double>(stepper_.cell().atoms),
            kinetic_eV * K_per_eV};
  }

  Snapshot snapshot() override { return stepper_.snapshot(); }

  PortableState portable_state() override {
    PortableState state = atoms::state_of(snapshot());
    state.velocities_A_per_ps = stepper_.velocities_A_per_ps();
    return state;
  }

  CellEvaluation evaluate_cell(const PortableState& cell) override {
    const StartingCell start = prepare_(atoms::checked_snapshot_of(cell));
    Stepper at_rest(stepper_.model(), start, true);
    at_rest.evaluate();
    return {at_rest.shifted_energy_eV(0), at_rest.snapshot().forces_eV_per_A,
            pressure_GPa(at_rest)};
  }

  std::string save() const override {
    return bytes::encode(thermostat_, barostat_, expected_eV_, thermal_eV_, streams_used_,
                         stepper_.cell().box, stepper_.held(), stepper_.state().save());
  }

  void restore(std::string_view saved) override {
    atoms::Box box;
    std::vector<bool> held;
    std::string state;
    bytes::decode_into(saved, thermostat_, barostat_, expected_eV_, thermal_eV_, streams_used_, box,
                       held, state);
    bytes::require(held.empty() || held.size() == stepper_.cell().atoms);
    stepper_.restore(state);
    stepper_.hold(std::move(held));
    stepper_.set_box(box);
    stepper_.evaluate();
  }

 private:
  double interval_ps() const {
    return steps_between_moves * stepper_.model().integrator->timestep_ps();
  }

  double hamiltonian_eV() const {
    return stepper_.shifted_energy_eV(stepper_.kinetic_eV()) + barostat_.energy_eV(stepper_);
  }

  double checked_hamiltonian_eV() const {
    const double now_eV = hamiltonian_eV();
    // A thermostat takes the integrator's heat away, so only a far larger drift is a fault.
    stepper_.check_drift(now_eV, expected_eV_, stepper_.kinetic_eV(), thermostat_.is_on() ? 20 : 1);
    return now_eV;
  }

  void move_thermostat_and_barostat() {
    const double before_eV = checked_hamiltonian_eV();
    if (thermostat_.is_on()) {
      numerics::RandomStream random(key_, streams_used_++);
      thermostat_.act(stepper_, interval_ps(), random);
      if (barostat_.is_on()) {
        barostat_.thermalise(stepper_, random);
      }
    }
    if (barostat_.is_on()) {
      barostat_.move(stepper_);
    }
    if (thermostat_.is_on()) {
      expected_eV_ += hamiltonian_eV() - before_eV;
    }
  }

  CellPreparer prepare_;
  StartingCell start_;
  Stepper stepper_;
  /// Of this run's random streams.
  std::uint64_t key_;
  std::uint64_t streams_used_ = 0;
  Thermostat thermostat_;
  Barostat barostat_;
  /// The value that the Hamiltonian would have without the integrator's error.
  double expected_eV_ = 0;
  /// Of the last step; `missing` if the velocities have been set since.
  double thermal_eV_ = missing;
};

}  // namespace

std::unique_ptr<CoupledSimulation> start_coupled_dynamics(const Model& model, CellPreparer prepare,
                                                          const PortableState& state,
                                                          std::uint64_t seed, std::uint64_t index) {
  return std::make_unique<CoupledDynamics>(model, std::move(prepare), state, seed, index);
}

}  // namespace zmelt::dynamics
