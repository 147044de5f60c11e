// The guards of potentials, integrators and systems. A plugin is not blamed for a NaN that it was
// given.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/plugins/guard.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/potential.hpp"
#include "zmelt/system.hpp"

namespace zmelt::runtime {
namespace {

void refuse_nan(const Blame& blame, const char* place, double argument, ValueAndSlope result) {
  if (std::isunordered(result.value, result.slope) && std::isfinite(argument)) [[unlikely]] {
    blame.fail(fmt::format("returned NaN at {} {:.5g}", place, argument));
  }
}

class PotentialGuard final : public Guard<Potential>, private Embedding {
 public:
  explicit PotentialGuard(const std::shared_ptr<Plugin>& plugin)
      : Guard(plugin), embedding_(call(&Potential::embedding)) {}

  double cutoff_A() const override { return number(&Potential::cutoff_A, "cutoff"); }
  ValueAndSlope pair(double distance_A) const override {
    const ValueAndSlope energy = call(&Potential::pair, distance_A);
    refuse_nan(blame_, at_distance, distance_A, energy);
    return energy;
  }
  void pairs(std::span<const double> distances_A,
             std::span<ValueAndSlope> energies) const override {
    call(&Potential::pairs, distances_A, energies);
    for (std::size_t i = 0; i < distances_A.size(); ++i) {
      refuse_nan(blame_, at_distance, distances_A[i], energies[i]);
    }
  }
  std::optional<InversePowers> inverse_powers() const override {
    const std::optional<InversePowers> powers = call(&Potential::inverse_powers);
    if (powers && std::isunordered(powers->c12, powers->c6)) {
      blame_.fail("returned NaN in its inverse powers");
    }
    return powers;
  }
  std::string element() const override { return call(&Potential::element); }
  std::optional<double> mass_amu() const override {
    const std::optional<double> mass = call(&Potential::mass_amu);
    if (mass && std::isnan(*mass)) {
      blame_.fail("returned NaN as its mass");
    }
    return mass;
  }
  const Embedding* embedding() const override { return embedding_ == nullptr ? nullptr : this; }

 private:
  static constexpr const char* at_distance = "r (Å) =";

  double highest_density() const override {
    return blame_.call(*embedding_, &Embedding::highest_density);
  }
  ValueAndSlope density(double distance_A) const override {
    const ValueAndSlope share = blame_([&] { return embedding_->density(distance_A); });
    refuse_nan(blame_, at_distance, distance_A, share);
    return share;
  }
  void embed(std::span<const double> densities, std::span<ValueAndSlope> energies) const override {
    blame_([&] { embedding_->embed(densities, energies); });
    for (std::size_t i = 0; i < densities.size(); ++i) {
      refuse_nan(blame_, "the density", densities[i], energies[i]);
    }
  }

  const Embedding* embedding_;
};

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
};

class SystemGuard final : public Guard<System>, private CoupledSystem {
 public:
  explicit SystemGuard(const std::shared_ptr<Plugin>& plugin)
      : Guard(plugin), coupling_(call(&System::coupling)) {}

  const CoupledSystem* coupling() const override { return coupling_ == nullptr ? nullptr : this; }
  std::vector<std::string> warnings() const override { return call(&System::warnings); }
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

  const CoupledSystem* coupling_;
};

}  // namespace

std::shared_ptr<Plugin> guard_dynamics(std::string_view kind,
                                       const std::shared_ptr<Plugin>& plugin) {
  if (kind == Potential::kind) {
    return std::make_shared<PotentialGuard>(plugin);
  }
  if (kind == Integrator::kind) {
    return std::make_shared<IntegratorGuard>(plugin);
  }
  return kind == System::kind ? std::make_shared<SystemGuard>(plugin) : nullptr;
}

}  // namespace zmelt::runtime
