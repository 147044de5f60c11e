// The thermostat is `fix langevin` and the barostat is `fix nph`, which every build of LAMMPS has.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/portable_state.hpp"
#include "atoms/velocities.hpp"
#include "dynamics.hpp"
#include "random/random_stream.hpp"

namespace zmelt::lammps {
namespace {

/// LAMMPS's barostat has the mass N·k_B·T·τ². Near T_m a stiffness C has C·v ≈ 70 k_B·T, so the box
/// swings with the frequency 8/τ, and this many relaxation times for τ give it a period of eight.
constexpr double barostat_relaxations = 10;

/// Atom numbers, as the command "group" takes them.
std::string ranges_of(const std::vector<bool>& marks) {
  std::string ranges;
  for (auto end = marks.begin(); end != marks.end();) {
    const auto begin = std::find(end, marks.end(), true);
    end = std::find(begin, marks.end(), false);
    ranges +=
        begin == end ? "" : fmt::format(" {}:{}", begin - marks.begin() + 1, end - marks.begin());
  }
  return ranges;
}

class CoupledDynamics final : public Stepping<CoupledSimulation> {
 public:
  CoupledDynamics(const Model& model, const Snapshot& cell,
                  std::span<const Vector3> velocities_A_per_ps, std::uint64_t seed,
                  std::uint64_t index)
      : Stepping(model, cell, definitions(model), keywords),
        model_(model),
        masses_amu_(model.masses_amu(cell)),
        random_(seed, index) {
    if (!velocities_A_per_ps.empty()) {
      instance_.set_velocities(velocities_A_per_ps);
    }
    set_up();
  }

  void impose(const Conditions& conditions) override {
    const bool holds = std::ranges::count(conditions.held, true) > 0;
    const bool has_barostat = std::ranges::count(conditions.free_edges, true) > 0;
    if (holds && (conditions.held.size() != masses_amu_.size() || has_barostat)) {
      throw Error("held atoms need a mark for every atom, and a box with no free edge");
    }
    std::string commands = fmt::format("unfix move\n{}group held clear\ngroup moving clear\n",
                                       has_thermostat_ ? "unfix thermostat\n" : "");
    if (holds) {
      commands +=
          fmt::format("group held id{}\nvelocity held set 0 0 0\n", ranges_of(conditions.held));
    } else if (!held_.empty()) {
      // Held atoms have given momentum to the others.
      commands += "velocity all zero linear\n";
    }
    commands += "group moving subtract all held\n";
    has_thermostat_ = !std::isnan(conditions.temperature_K);
    commands += has_barostat ? barostat_command(conditions) : "fix move moving nve\n";
    if (has_thermostat_) {
      // LAMMPS's generator takes seeds from 1 to 900,000,000.
      commands += fmt::format("fix thermostat moving langevin {0} {0} {1} {2} zero yes\n",
                              conditions.temperature_K, conditions.relaxation_ps,
                              1 + random_() % 900000000);
    }
    held_ = holds ? conditions.held : std::vector<bool>();
    instance_.execute(commands);
    set_up();
  }

  void draw_velocities(double temperature_K) override {
    std::vector<Vector3> velocities = atoms::draw_velocities(
        masses_amu_, atoms::Velocities::gaussian, temperature_K, random_(), 0);
    for (std::size_t atom = 0; atom < held_.size(); ++atom) {
      velocities[atom] = held_[atom] ? Vector3() : velocities[atom];
    }
    instance_.set_velocities(velocities);
    set_up();
  }

  void advance(std::int64_t steps) override {
    instance_.advance(steps);
    has_stepped_ = has_stepped_ || steps > 0;
  }

  CoupledSample sample() override {
    const std::vector<double>& now = instance_.quantities();
    // The thermostats take energy that LAMMPS does not count.
    if (!has_thermostat_) {
      instance_.check_drift(now[conserved], first_conserved_eV_, now[kinetic]);
    }
    // Velocity Verlet's kinetic energy reads low by dt²·ΣF²/12m; see dynamics/stepper.cpp. With a
    // thermostat, the forces hold its noise too, and the temperature is known anyway.
    const double bias_eV =
        has_thermostat_ || !has_stepped_
            ? 0
            : std::pow(model_.timestep_ps, 2) * now[force_squares] / (12 * eV_per_amu_A2_per_ps2);
    return {temperature_K(now[kinetic] + bias_eV),
            now[kinetic] + now[potential],
            {now[edges], now[edges + 1], now[edges + 2]},
            pressure_GPa(now),
            0,
            temperature_K(now[kinetic])};
  }

  PortableState portable_state() override {
    PortableState state = atoms::state_of(snapshot());
    state.velocities_A_per_ps = instance_.velocities_A_per_ps();
    return state;
  }

  CellEvaluation evaluate_cell(const PortableState& state) override {
    const Snapshot cell = atoms::checked_snapshot_of(state);
    try {
      if (!evaluator_ || !evaluator_->load(cell)) {
        evaluator_.emplace(model_, cell, definitions(model_), keywords);
      }
      evaluator_->set_up();
    } catch (const Error&) {
      // An error ends LAMMPS's process.
      evaluator_.reset();
      throw;
    }
    const std::vector<double>& now = evaluator_->quantities();
    return {now[potential], evaluator_->snapshot().forces_eV_per_A, pressure_GPa(now)};
  }

 private:
  enum Quantity { kinetic, potential, conserved, force_squares, edges, pressures = edges + 3 };
  static constexpr std::array keywords = {"ke",  "pe",  "econserve", "c_squares", "lx",  "ly", "lz",
                                          "pxx", "pyy", "pzz",       "pxy",       "pxz", "pyz"};

  static std::string definitions(const Model& model) {
    return fmt::format(
        "{}group held empty\ngroup moving union all\nfix move moving nve\n"
        "variable square atom (fx*fx+fy*fy+fz*fz)/mass\n"
        "compute squares moving reduce sum v_square\n",
        model.force_field.shift_command());
  }

  static std::array<double, 6> pressure_GPa(const std::vector<double>& quantities) {
    std::array<double, 6> tensor = {};
    for (std::size_t component = 0; component < tensor.size(); ++component) {
      tensor[component] = quantities[pressures + component] * GPa_per_bar;
    }
    return tensor;
  }

  double temperature_K(double kinetic_eV) const {
    const auto moving =
        held_.empty() ? std::ssize(masses_amu_) - 1 : std::ranges::count(held_, false);
    return 2 * kinetic_eV / (3 * static_cast<double>(moving) * boltzmann_eV_per_K);
  }

  /// With a thermostat, the barostat gets a Nosé-Hoover chain of its own. LAMMPS's `drag` would
  /// damp it too, but takes most of the volume's fluctuations away.
  std::string barostat_command(const Conditions& conditions) const {
    std::string command =
        fmt::format("fix move all nph pchain {} ptemp {}", has_thermostat_ ? 3 : 0,
                    std::max(has_thermostat_ ? conditions.temperature_K
                                             : temperature_K(instance_.quantities()[kinetic]),
                             1e-3));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (conditions.free_edges[axis]) {
        command +=
            fmt::format(" {0} {1} {1} {2}", "xyz"[axis], conditions.pressure_GPa / GPa_per_bar,
                        barostat_relaxations * conditions.relaxation_ps);
      }
    }
    return command + "\n";
  }

  void set_up() {
    instance_.set_up();
    first_conserved_eV_ = instance_.quantities()[conserved];
    has_stepped_ = false;
  }

  const Model& model_;
  /// A second process, at rest, for `evaluate_cell`.
  std::optional<Instance> evaluator_;
  std::vector<double> masses_amu_;
  numerics::RandomStream random_;
  /// Empty if no atom is held.
  std::vector<bool> held_;
  bool has_thermostat_ = false;
  bool has_stepped_ = false;
  double first_conserved_eV_ = 0;
};

}  // namespace

std::unique_ptr<CoupledSimulation> start_coupled_dynamics(const Model& model,
                                                          const PortableState& state,
                                                          std::uint64_t seed, std::uint64_t index) {
  return std::make_unique<CoupledDynamics>(model, atoms::checked_snapshot_of(state),
                                           state.velocities_A_per_ps, seed, index);
}

}  // namespace zmelt::lammps
