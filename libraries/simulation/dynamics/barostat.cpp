#include "dynamics/barostat.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace zmelt::dynamics {
namespace {

/// The box swings with a period of this many relaxation times, and of at least so many moves.
constexpr double period_in_relaxations = 8;
constexpr double least_moves_in_period = 25;
/// With a thermostat, a box that is far from its pressure moves by at most this strain at a time.
constexpr double largest_strain = 0.005;

}  // namespace

Barostat::Barostat(const Conditions& conditions, double interval_ps, Stepper& stepper)
    : pressure_eV_per_A3_(conditions.pressure_GPa / GPa_per_eV_per_A3),
      free_edges_(conditions.free_edges),
      temperature_K_(conditions.temperature_K),
      interval_ps_(interval_ps),
      frequency_per_ps_(2 * std::numbers::pi /
                        std::max(period_in_relaxations * conditions.relaxation_ps,
                                 least_moves_in_period * interval_ps)) {
  if (is_on()) {
    choose_mass(stepper);
  }
}

bool Barostat::is_on() const { return std::ranges::count(free_edges_, true) > 0; }

double Barostat::energy_eV(const Stepper& stepper) const {
  return pressure_eV_per_A3_ * stepper.cell().box.volume_A3() +
         mass_eV_ps2_ * atoms::dot(strain_rate_per_ps_, strain_rate_per_ps_) / 2;
}

void Barostat::thermalise(Stepper& stepper, numerics::RandomStream& random) {
  if (std::abs(std::log(stepper.cell().box.volume_A3() / volume_of_mass_A3_)) > 0.1) {
    choose_mass(stepper);
  }
  const double kept = std::exp(-frequency_per_ps_ * interval_ps_);
  const double deviation =
      std::sqrt((1 - kept * kept) * boltzmann_eV_per_K * temperature_K_ / mass_eV_ps2_);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double& rate = strain_rate_per_ps_[axis];
    rate = free_edges_[axis] ? kept * rate + deviation * random.normal() : 0;
  }
}

void Barostat::move(Stepper& stepper) {
  const auto half_kick = [&] {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (free_edges_[axis]) {
        strain_rate_per_ps_[axis] += (stepper.pressure_eV_per_A3(axis) - pressure_eV_per_A3_) *
                                     stepper.cell().box.volume_A3() / mass_eV_ps2_ * interval_ps_ /
                                     2;
      }
    }
  };
  half_kick();
  const double fastest = std::isnan(temperature_K_) ? HUGE_VAL : largest_strain / interval_ps_;
  Vector3 strain = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double& rate = strain_rate_per_ps_[axis];
    rate = std::clamp(rate, -fastest, fastest);
    strain[axis] = rate * interval_ps_;
  }
  stepper.deform(strain);
  half_kick();
}

// W = C·V/ω², from the stiffness C that a small strain along z shows. The floor is near a soft
// liquid's.
void Barostat::choose_mass(Stepper& stepper) {
  constexpr double strain = 1e-3;
  const double before = stepper.pressure_eV_per_A3(2);
  stepper.deform({0, 0, -strain});
  const double stiffness_eV =
      (stepper.pressure_eV_per_A3(2) - before) / strain * stepper.cell().box.volume_A3();
  stepper.deform({0, 0, strain});
  const double thermal_eV = std::fmax(
      2 * stepper.kinetic_eV(), stepper.degrees_of_freedom() * boltzmann_eV_per_K * temperature_K_);
  mass_eV_ps2_ =
      std::max({std::abs(stiffness_eV), 3 * thermal_eV, 1e-9}) / std::pow(frequency_per_ps_, 2);
  volume_of_mass_A3_ = stepper.cell().box.volume_A3();
}

}  // namespace zmelt::dynamics
