// The atoms take plain steps at constant energy and volume. After every 20, the bath and the
// barostat each make one move. Each of the three parts keeps the ensemble's distribution by itself,
// so their sequence does too, whatever the integrator.
//
// The bath rescales all velocities by the exact solution of Bussi, Donadio and Parrinello,
// J. Chem. Phys. 126, 014101 (2007).
//
// The barostat is a piston (Andersen, J. Chem. Phys. 72, 2384 (1980)) for the strain ε = ln L of
// each free edge, with H = E + P·V + Σ p²/2W. Its move is one Verlet step in (ε, p), with the atoms
// fixed in fractions of the box and their velocities scaled by 1/L. The force on p is (P_aa − P)·V.
// With a bath, p also has friction and noise.
#include "engine/coupled_dynamics.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <numeric>

#include "engine/velocities.hpp"
#include "random/random_stream.hpp"

namespace zmelt::engine {
namespace {

constexpr std::int64_t steps_between_moves = 20;
/// The piston's period is this many relaxation times, and at least so many of its moves.
constexpr double period_in_relaxations = 8;
constexpr double least_moves_in_period = 25;
/// With a bath, a box that is far from its pressure moves by no more than this strain at a time.
constexpr double largest_strain = 0.005;

/// All that a run's future depends on, besides its atoms and which of them are held.
struct Couplers {
  double temperature_K = missing;
  double pressure_eV_per_A3 = 0;
  std::array<bool, 3> free_edges = {};
  double relaxation_ps = 1;
  Vector3 box_A = {};
  /// dε/dt of each edge, and W.
  Vector3 strain_rate_per_ps = {};
  double piston_mass_eV_ps2 = 0;
  double volume_at_tuning_A3 = 0;
  /// The value that H would have without the integrator's error.
  double expected_eV = 0;
  /// How many random streams have been used.
  std::uint64_t draws = 0;
  /// Of the last step; `missing` if the velocities have been set since.
  double thermal_eV = missing;
};

class CoupledDynamics final : public CoupledSimulation {
 public:
  CoupledDynamics(Model model, std::uint64_t seed, std::uint64_t index)
      : model_(std::move(model)),
        stepper_(model_, true),
        key_(numerics::RandomStream(seed, index)()) {
    stepper_.restart();
    impose({});
  }

  void impose(const Conditions& conditions) override {
    const bool holds = std::ranges::count(conditions.held, true) > 0;
    if (holds && (conditions.held.size() != cell().atoms ||
                  std::ranges::count(conditions.free_edges, true) > 0)) {
      throw Error("held atoms need a mark for every atom, and a box with no free edge");
    }
    // Beginning Beeman's history anew moves its energy, which would count as drift without a bath.
    if (holds ? conditions.held != held_ : !held_.empty()) {
      held_ = holds ? conditions.held : std::vector<bool>();
      stepper_.hold(held_);
      stepper_.restart();
      // Held atoms have given momentum to the others.
      if (!holds) {
        remove_momentum();
      }
    }
    now_ = {conditions.temperature_K,
            conditions.pressure_GPa / GPa_per_eV_per_A3,
            conditions.free_edges,
            conditions.relaxation_ps,
            cell().box_A,
            {},
            0,
            0,
            0,
            now_.draws};
    if (has_piston()) {
      tune_piston();
    }
    now_.expected_eV = hamiltonian_eV();
  }

  void draw_velocities(double temperature_K) override {
    stepper_.set_velocities(engine::draw_velocities(std::vector(cell().atoms, model_.mass_amu),
                                                    Velocities::gaussian, temperature_K, key_,
                                                    now_.draws++));
    now_.thermal_eV = missing;
    now_.expected_eV = hamiltonian_eV();
  }

  void advance(std::int64_t steps) override {
    while (steps > 0) {
      const std::int64_t to_move =
          steps_between_moves - stepper_.state().step % steps_between_moves;
      stepper_.advance(std::min(steps, to_move), steps <= to_move ? &now_.thermal_eV : nullptr);
      if (steps >= to_move) {
        move_couplers();
      }
      steps -= to_move;
    }
  }

  CoupledSample sample() override {
    checked_hamiltonian_eV();
    const double kinetic_eV = stepper_.kinetic_eV();
    const double thermal_eV = std::isnan(now_.thermal_eV) ? kinetic_eV : now_.thermal_eV;
    CoupledSample found{2 * thermal_eV / (freedom() * boltzmann_eV_per_K),
                        stepper_.shifted_energy_eV(kinetic_eV), cell().box_A};
    for (std::size_t i = 0; i < tensor_axes.size(); ++i) {
      found.pressure_GPa[i] = pressure_eV_per_A3(i) * GPa_per_eV_per_A3;
    }
    found.share_beyond_table =
        stepper_.energies().atoms_beyond_table / static_cast<double>(cell().atoms);
    return found;
  }

  Snapshot snapshot() override { return stepper_.snapshot(); }

  std::string save() const override {
    std::string bytes(reinterpret_cast<const char*>(&now_), sizeof now_);
    for (std::size_t atom = 0; atom < cell().atoms; ++atom) {
      bytes += !held_.empty() && held_[atom] ? '1' : '0';
    }
    return bytes + stepper_.state().save();
  }

  void restore(std::string_view bytes) override {
    if (bytes.size() < sizeof now_ + cell().atoms) {
      throw Error("the checkpoint is damaged");
    }
    std::memcpy(&now_, bytes.data(), sizeof now_);
    const std::string_view marks = bytes.substr(sizeof now_, cell().atoms);
    held_.assign(marks.find('1') == std::string_view::npos ? 0 : marks.size(), false);
    for (std::size_t atom = 0; atom < held_.size(); ++atom) {
      held_[atom] = marks[atom] == '1';
    }
    stepper_.state().restore(bytes.substr(sizeof now_ + marks.size()));
    stepper_.hold(held_);
    set_box(now_.box_A);
    stepper_.evaluate();
  }

 private:
  const Cell& cell() const { return model_.cell; }
  bool has_bath() const { return !std::isnan(now_.temperature_K); }
  bool has_piston() const { return std::ranges::count(now_.free_edges, true) > 0; }
  double interval_ps() const { return steps_between_moves * model_.integrator->timestep_ps(); }
  double piston_frequency_per_ps() const {
    return 2 * std::numbers::pi /
           std::max(period_in_relaxations * now_.relaxation_ps,
                    least_moves_in_period * interval_ps());
  }
  double freedom() const {
    return 3 * static_cast<double>(held_.empty() ? std::ssize(model_.first_order) - 1
                                                 : std::ranges::count(held_, false));
  }
  std::span<double> along(std::span<double> components, std::size_t axis) const {
    return components.subspan(axis * cell().stride(), cell().atoms);
  }

  double pressure_eV_per_A3(std::size_t component) {
    const std::span<double> first = along(stepper_.state().velocity(), tensor_axes[component][0]);
    const std::span<double> second = along(stepper_.state().velocity(), tensor_axes[component][1]);
    const double kinetic_eV =
        model_.mass_amu * eV_per_amu_A2_per_ps2 *
        std::transform_reduce(first.begin(), first.end(), second.begin(), 0.0);
    return (kinetic_eV + stepper_.energies().virial_tensor_eV.value()[component]) /
           cell().volume_A3();
  }

  double hamiltonian_eV() const {
    return stepper_.shifted_energy_eV(stepper_.kinetic_eV()) +
           now_.pressure_eV_per_A3 * cell().volume_A3() +
           now_.piston_mass_eV_ps2 * dot(now_.strain_rate_per_ps, now_.strain_rate_per_ps) / 2;
  }

  double checked_hamiltonian_eV() const {
    const double now_eV = hamiltonian_eV();
    // A bath takes the integrator's heat away, so only a far larger drift is a fault.
    stepper_.check_drift(now_eV, now_.expected_eV, stepper_.kinetic_eV(), has_bath() ? 20 : 1);
    return now_eV;
  }

  void remove_momentum() {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::span<double> velocity = along(stepper_.state().velocity(), axis);
      const double mean =
          std::reduce(velocity.begin(), velocity.end()) / static_cast<double>(velocity.size());
      std::ranges::for_each(velocity, [&](double& each) { each -= mean; });
    }
  }

  void move_couplers() {
    const double before_eV = checked_hamiltonian_eV();
    if (has_bath()) {
      numerics::RandomStream random(key_, now_.draws++);
      rescale_velocities(random);
      if (has_piston()) {
        thermalise_piston(random);
      }
    }
    if (has_piston()) {
      move_piston();
    }
    if (has_bath()) {
      now_.expected_eV += hamiltonian_eV() - before_eV;
    }
  }

  /// Equation A7 of Bussi et al.
  void rescale_velocities(numerics::RandomStream& random) {
    const double kinetic_eV = stepper_.kinetic_eV();
    const double kept = std::exp(-interval_ps() / now_.relaxation_ps);
    const double share_eV = (1 - kept) * boltzmann_eV_per_K * now_.temperature_K / 2;
    const double root = std::sqrt(kept * kinetic_eV) + std::sqrt(share_eV) * random.normal();
    const double new_eV = root * root + share_eV * 2 * random.gamma((freedom() - 1) / 2);
    const double factor = kinetic_eV > 0 ? std::sqrt(new_eV / kinetic_eV) : 1;
    std::ranges::for_each(stepper_.state().velocity(), [&](double& each) { each *= factor; });
  }

  void thermalise_piston(numerics::RandomStream& random) {
    if (std::abs(std::log(cell().volume_A3() / now_.volume_at_tuning_A3)) > 0.1) {
      tune_piston();
    }
    const double kept = std::exp(-piston_frequency_per_ps() * interval_ps());
    const double deviation = std::sqrt((1 - kept * kept) * boltzmann_eV_per_K * now_.temperature_K /
                                       now_.piston_mass_eV_ps2);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      double& rate = now_.strain_rate_per_ps[axis];
      rate = now_.free_edges[axis] ? kept * rate + deviation * random.normal() : 0;
    }
  }

  void move_piston() {
    const auto kick = [&] {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        if (now_.free_edges[axis]) {
          now_.strain_rate_per_ps[axis] += (pressure_eV_per_A3(axis) - now_.pressure_eV_per_A3) *
                                           cell().volume_A3() / now_.piston_mass_eV_ps2 *
                                           interval_ps() / 2;
        }
      }
    };
    kick();
    const double fastest = has_bath() ? largest_strain / interval_ps() : HUGE_VAL;
    Vector3 strain = {};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      double& rate = now_.strain_rate_per_ps[axis];
      rate = std::clamp(rate, -fastest, fastest);
      strain[axis] = rate * interval_ps();
    }
    deform(strain);
    kick();
  }

  /// W = C·V/ω², from the stiffness C that a small strain along z shows. The floor is near a soft
  /// liquid's.
  void tune_piston() {
    constexpr double strain = 1e-3;
    const double before = pressure_eV_per_A3(2);
    deform({0, 0, -strain});
    const double stiffness_eV = (pressure_eV_per_A3(2) - before) / strain * cell().volume_A3();
    deform({0, 0, strain});
    const double thermal_eV =
        std::fmax(2 * stepper_.kinetic_eV(), freedom() * boltzmann_eV_per_K * now_.temperature_K);
    now_.piston_mass_eV_ps2 = std::max({std::abs(stiffness_eV), 3 * thermal_eV, 1e-9}) /
                              std::pow(piston_frequency_per_ps(), 2);
    now_.volume_at_tuning_A3 = cell().volume_A3();
  }

  void deform(const Vector3& strain) {
    State& state = stepper_.state();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (strain[axis] != 0) {
        const double factor = std::exp(strain[axis]);
        now_.box_A[axis] *= factor;
        std::ranges::for_each(along(state.position(), axis), [&](double& x) { x *= factor; });
        std::ranges::for_each(along(state.origin(), axis), [&](double& x) { x *= factor; });
        std::ranges::for_each(along(state.velocity(), axis), [&](double& v) { v /= factor; });
      }
    }
    set_box(now_.box_A);
    // The history holds earlier accelerations, which shift with the present one.
    const auto add_to_history = [&](double sign) {
      for (std::size_t i = 0; i < state.history().size(); i += state.acceleration().size()) {
        std::ranges::transform(state.acceleration(), state.history().subspan(i),
                               &state.history()[i],
                               [sign](double a, double before) { return before + sign * a; });
      }
    };
    add_to_history(-1);
    stepper_.evaluate();
    add_to_history(1);
  }

  void set_box(const Vector3& box_A) {
    // Each periodic image within the cutoff takes memory.
    if (!std::ranges::all_of(box_A, [&](double edge_A) {
          return edge_A > model_.potential->cutoff_A() / 4 && edge_A < 1e6;
        })) {
      throw Error("the box has collapsed or flown apart at this pressure");
    }
    model_.cell.box_A = box_A;
    if (!model_.plan) {
      return;
    }
    const auto layout = [&] { return std::pair(model_.plan->images, model_.plan->all_pairs); };
    const auto before = layout();
    model_.plan->set_cell(model_.cell);
    stepper_.follow_box(layout() != before);
  }

  Model model_;
  Stepper stepper_;
  /// Of this run's random streams.
  std::uint64_t key_;
  Couplers now_;
  std::vector<bool> held_;
};

}  // namespace

std::unique_ptr<CoupledSimulation> start_coupled_dynamics(Model model, std::uint64_t seed,
                                                          std::uint64_t index) {
  return std::make_unique<CoupledDynamics>(std::move(model), seed, index);
}

}  // namespace zmelt::engine
