// The guards of integrators and systems. A plugin is not blamed for a NaN that it was given.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/plugins/guard.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/switching.hpp"
#include "zmelt/system.hpp"

namespace zmelt::runtime {
namespace {

class IntegratorGuard final : public Guard<Integrator> {
 public:
  using Guard::Guard;

  double timestep_ps() const override { return number(&Integrator::timestep_ps, "timestep"); }
  std::size_t history_arrays() const override { return call(&Integrator::history_arrays); }
  void after_forces(const Motion& motion) const override {
    call(&Integrator::after_forces, motion);
  }

  /// Reading every component would cost a small cell a tenth of its step. A NaN never heals, so it
  /// is enough to read the first each time and all of them now and then.
  void before_forces(const Motion& motion) const override {
    constexpr unsigned steps_between_scans = 256;
    thread_local unsigned steps = 0;
    call(&Integrator::before_forces, motion);
    if (++steps % steps_between_scans == 0 ||
        std::isunordered(motion.position[0], motion.velocity[0])) [[unlikely]] {
      scan(motion);
    }
  }

 private:
  void scan(const Motion& motion) const {
    const auto is_nan = [](double x) { return std::isnan(x); };
    if ((std::ranges::any_of(motion.position, is_nan) ||
         std::ranges::any_of(motion.velocity, is_nan)) &&
        std::ranges::all_of(motion.acceleration, [](double a) { return std::isfinite(a); })) {
      blame_.fail("returned NaN in a position or a velocity");
    }
  }
};

/// The members that both kinds of simulation have.
template <class Interface>
class SteppingGuard : public Guard<Interface> {
 public:
  using Guard<Interface>::Guard;

  void advance(std::int64_t steps) override { this->call(&Interface::advance, steps); }
  Snapshot snapshot() override { return this->call(&Interface::snapshot); }
  std::string save() const override { return this->call(&Interface::save); }
  void restore(std::string_view state) override { this->call(&Interface::restore, state); }
};

class SimulationGuard final : public SteppingGuard<Simulation> {
 public:
  using SteppingGuard::SteppingGuard;

  /// A cell without Bragg peaks has no order, from its first sample on.
  Sample sample() override {
    const Sample now = call(&Simulation::sample);
    if (std::isnan(now.temperature_K + now.potential_energy_eV + now.total_energy_eV +
                   now.pressure_GPa + now.displacement + (has_order_ ? now.order : 0))) {
      blame_.fail("returned NaN in a sample");
    }
    has_order_ = !std::isnan(now.order);
    return now;
  }

  std::vector<SublatticeSample> sample_sublattices() override {
    std::vector<SublatticeSample> all = call(&Simulation::sample_sublattices);
    for (const SublatticeSample& each : all) {
      if (std::isnan(each.displacement)) {
        blame_.fail("returned NaN in a sample");
      }
    }
    return all;
  }

 private:
  bool has_order_ = false;
};

class CoupledGuard final : public SteppingGuard<CoupledSimulation> {
 public:
  using SteppingGuard::SteppingGuard;

  void impose(const Conditions& conditions) override {
    call(&CoupledSimulation::impose, conditions);
  }
  void draw_velocities(double temperature_K) override {
    call(&CoupledSimulation::draw_velocities, temperature_K);
  }
  CoupledSample sample() override {
    const CoupledSample now = call(&CoupledSimulation::sample);
    if (std::isnan(now.temperature_K + now.energy_eV +
                   std::reduce(now.box_A.begin(), now.box_A.end()) +
                   std::reduce(now.pressure_GPa.begin(), now.pressure_GPa.end()))) {
      blame_.fail("returned NaN in a sample");
    }
    return now;
  }
  PortableState portable_state() override {
    PortableState now = call(&CoupledSimulation::portable_state);
    if (has_nan(now.positions_A) || has_nan(now.velocities_A_per_ps)) {
      blame_.fail("returned NaN in a position or a velocity");
    }
    return now;
  }
  CellEvaluation evaluate_cell(const PortableState& cell) override {
    CellEvaluation found = call(&CoupledSimulation::evaluate_cell, cell);
    if (has_nan(found.forces_eV_per_A) ||
        std::isnan(std::reduce(found.pressure_GPa.begin(), found.pressure_GPa.end(),
                               found.potential_energy_eV))) {
      blame_.fail("returned NaN in a cell's energy, forces or pressure");
    }
    return found;
  }

 private:
  static bool has_nan(std::span<const Vector3> vectors) {
    return std::ranges::any_of(vectors,
                               [](const Vector3& v) { return std::isnan(v[0] + v[1] + v[2]); });
  }
};

class SwitchingGuard final : public Guard<SwitchingSimulation> {
 public:
  using Guard::Guard;

  double advance(double lambda, std::int64_t steps) override {
    const double difference_eV = call(&SwitchingSimulation::advance, lambda, steps);
    if (std::isnan(difference_eV)) {
      blame_.fail("returned NaN as an energy");
    }
    return difference_eV;
  }
  Snapshot snapshot() override { return call(&SwitchingSimulation::snapshot); }
};

class SystemGuard final : public Guard<System>, private CoupledSystem, private SwitchingSystem {
 public:
  explicit SystemGuard(const std::shared_ptr<Plugin>& plugin)
      : Guard(plugin), coupling_(call(&System::coupling)), switching_(call(&System::switching)) {}

  const CoupledSystem* coupling() const override { return coupling_ == nullptr ? nullptr : this; }
  const SwitchingSystem* switching() const override {
    return switching_ == nullptr ? nullptr : this;
  }
  std::vector<std::string> warnings() const override { return call(&System::warnings); }
  void require_cell_size() const override { call(&System::require_cell_size); }
  std::size_t atoms() const override { return call(&System::atoms); }
  double timestep_ps() const override { return number(&System::timestep_ps, "timestep"); }
  double bytes_per_run() const override { return number(&System::bytes_per_run, "size"); }
  double temperature_scale_K() const override {
    return number(&System::temperature_scale_K, "temperature scale");
  }
  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    return std::make_unique<SimulationGuard>(
        blame_.owned([&] { return inner_->start(initial_temperature_K, seed, index); }), blame_);
  }

 private:
  double mass_amu() const override { return blame_.call(*coupling_, &CoupledSystem::mass_amu); }
  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                   std::uint64_t index) const override {
    return std::make_unique<CoupledGuard>(
        blame_.owned([&] { return coupling_->start_coupled(cell, seed, index); }), blame_);
  }

  std::unique_ptr<CoupledSimulation> start_from_state(const PortableState& state,
                                                      std::uint64_t seed,
                                                      std::uint64_t index) const override {
    return std::make_unique<CoupledGuard>(
        blame_.owned([&] { return coupling_->start_from_state(state, seed, index); }), blame_);
  }

  double element_mass_amu(const std::string& element) const override {
    return blame_.call(*switching_, &SwitchingSystem::element_mass_amu, element);
  }
  std::unique_ptr<SwitchingSimulation> start_switching(const Snapshot& cell,
                                                       const SwitchingConditions& conditions,
                                                       std::uint64_t seed,
                                                       std::uint64_t index) const override {
    return std::make_unique<SwitchingGuard>(
        blame_.owned([&] { return switching_->start_switching(cell, conditions, seed, index); }),
        blame_);
  }

  const CoupledSystem* coupling_;
  const SwitchingSystem* switching_;
};

}  // namespace

std::shared_ptr<Plugin> guard_dynamics(std::string_view kind,
                                       const std::shared_ptr<Plugin>& plugin) {
  if (kind == Integrator::kind) {
    return std::make_shared<IntegratorGuard>(plugin);
  }
  return kind == System::kind ? std::make_shared<SystemGuard>(plugin) : nullptr;
}

}  // namespace zmelt::runtime
