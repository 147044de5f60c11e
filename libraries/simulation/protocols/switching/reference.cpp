#include "switching/reference.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "atoms/box.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::switching {
namespace {

using std::numbers::pi;

constexpr double planck_eV_ps = 4.135667696e-3;

double count_of(const Snapshot& cell) { return static_cast<double>(cell.positions_A.size()); }
double volume_of(const Snapshot& cell) {
  return atoms::Box(cell.box_A).volume_A3() / count_of(cell);
}

std::map<std::string, double> shares_of_elements(const Snapshot& cell) {
  std::map<std::string, double> shares;
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    shares[cell.element_of(atom)] += 1 / count_of(cell);
  }
  return shares;
}

/// The mean of ln Λ³ over the atoms, for the thermal wavelength Λ = h/√(2π·m·k_B·T) in Å.
double log_thermal_volume(const SwitchingSystem& system, const Snapshot& cell, double thermal_eV) {
  double mean = 0;
  for (const auto& [element, share] : shares_of_elements(cell)) {
    const double mass = system.element_mass_amu(element) * eV_per_amu_A2_per_ps2;
    mean += share * 3 * std::log(planck_eV_ps / std::sqrt(2 * pi * mass * thermal_eV));
  }
  return mean;
}

/// −Σ c·ln c over the shares c of the cell's elements.
double entropy_of_mixing(const Snapshot& cell) {
  double entropy = 0;
  for (const auto& [element, share] : shares_of_elements(cell)) {
    entropy -= share * std::log(share);
  }
  return entropy;
}

}  // namespace

// The N − 1 wave vectors of a periodic cell miss the part of the integral over the Brillouin zone
// that lies near zero. That part is worth one more wave, about as long as the cell. Sums over
// harmonic lattices give it the stiffness of a spring whose width is c·N^(1/3) times the vibration,
// with c = 1.04 for fcc and 0.8 to 0.95 for bcc. Here c is 1.
double finite_size_term(double width_A, double vibration_A, double atoms) {
  return 3 * std::log(width_A / (std::cbrt(atoms) * vibration_A)) / atoms;
}

// f/k_B·T = 3 ln(Λ/w), with w = √(2π·k_B·T/k).
KnownReference einstein_crystal(const SwitchingSystem& system, const Snapshot& cell,
                                double temperature_K, double width_A) {
  const double thermal_eV = boltzmann_eV_per_K * temperature_K;
  return {{.spring_eV_per_A2 = thermal_eV / (width_A * width_A)},
          thermal_eV * (log_thermal_volume(system, cell, thermal_eV) -
                        3 * std::log(std::sqrt(2 * pi) * width_A))};
}

// f/k_B·T = Σ c·ln(c·Λ³/v) − 1 + f_ex.
KnownReference uhlenbeck_ford_fluid(const SwitchingSystem& system, const Snapshot& cell,
                                    double temperature_K) {
  const double thermal_eV = boltzmann_eV_per_K * temperature_K;
  const double volume_A3 = volume_of(cell);
  return {{.fluid_energy_eV = fluid_stiffness * thermal_eV,
           .fluid_length_A = std::cbrt(2 * fluid_density * volume_A3) / std::sqrt(pi)},
          thermal_eV * (log_thermal_volume(system, cell, thermal_eV) - std::log(volume_A3) -
                        entropy_of_mixing(cell) - 1 + fluid_excess_in_kT)};
}

}  // namespace zmelt::switching
