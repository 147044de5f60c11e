// Switches, against closed forms and on both systems.
#include <boost/math/quadrature/gauss.hpp>
#include <numbers>

#include "fixtures.hpp"
#include "random/random_stream.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"
#include "switching/cycle.hpp"
#include "switching/faults.hpp"
#include "switching/ramp.hpp"
#include "switching/reference.hpp"
#include "switching/state.hpp"

namespace zmelt::test {
namespace {

using protocols::Phase;

constexpr double epsilon_eV = 119.8 * boltzmann_eV_per_K;
constexpr double sigma_A = 3.41;
constexpr double argon_amu = 39.948;
/// Between the second and the third neighbours.
constexpr double short_cutoff_A = 6;

/// `engine` is "mixed", "double" or "lammps".
protocols::Material argon(const std::string& engine, double timestep_fs, double depth = 1) {
  const std::string lattice =
      R"("lattice": {"type": "fcc", "constant_A": 5.3, "cells": [3, 3, 3]})";
  return material_of(
      engine == "lammps"
          ? fmt::format(R"({{"plugin": "lammps", {}, "timestep_fs": {}, "masses_amu": {{"X": {}}},
              "pair_style": "lj/cut {}", "pair_coeff": "1 1 {} {}"}})",
                        lattice, timestep_fs, argon_amu, short_cutoff_A, epsilon_eV, sigma_A)
          : fmt::format(R"({{"plugin": "molecular-dynamics", {}, "mass_amu": {}, "precision": "{}",
              "potential": {{"plugin": "lennard-jones", "epsilon_K": {}, "sigma_A": {}, "cutoff_A": {}}},
              "integrator": {{"plugin": "beeman", "timestep_fs": {}}}}})",
                        lattice, argon_amu, engine, 119.8, depth * sigma_A, short_cutoff_A,
                        timestep_fs));
}

double lennard_jones_eV(double r) {
  return 4 * epsilon_eV * (std::pow(sigma_A / r, 12) - std::pow(sigma_A / r, 6));
}

/// The static energy, and k_B·T times the mean of Σ ln(ħω/k_B·T) over the Brillouin zone.
double harmonic_helmholtz_eV(double constant_A, double temperature_K) {
  std::vector<Vector3> neighbours_A;
  double static_eV = 0;
  for (int i = 0; i < 125; ++i) {
    const std::array steps = {i % 5 - 2, i / 5 % 5 - 2, i / 25 - 2};
    const Vector3 r = {steps[0] * constant_A / 2, steps[1] * constant_A / 2,
                       steps[2] * constant_A / 2};
    if (const double distance_A = std::hypot(r[0], r[1], r[2]);
        (steps[0] + steps[1] + steps[2]) % 2 == 0 && distance_A > 0 &&
        distance_A < short_cutoff_A) {
      neighbours_A.push_back(r);
      static_eV += (lennard_jones_eV(distance_A) - lennard_jones_eV(short_cutoff_A)) / 2;
    }
  }
  constexpr int points = 16;
  double mean_log = 0;
  for (int i = 0; i < points * points * points; ++i) {
    const std::array place = {i % points, i / points % points, i / points / points};
    std::array<Vector3, 3> d = {};
    for (const Vector3& r : neighbours_A) {
      const double distance_A = std::hypot(r[0], r[1], r[2]);
      const double x6 = std::pow(sigma_A / distance_A, 6);
      const double across = 4 * epsilon_eV * (6 * x6 - 12 * x6 * x6) / (distance_A * distance_A);
      const double along = 4 * epsilon_eV * (156 * x6 * x6 - 42 * x6) / (distance_A * distance_A);
      double phase = 0;
      for (std::size_t a = 0; a < 3; ++a) {
        phase += 2 * std::numbers::pi / constant_A * (place[a] + 0.5) / points * r[a];
      }
      for (std::size_t ab = 0; ab < 9; ++ab) {
        d[ab / 3][ab % 3] += (1 - std::cos(phase)) *
                             ((along - across) * r[ab / 3] * r[ab % 3] / (distance_A * distance_A) +
                              (ab / 3 == ab % 3 ? across : 0));
      }
    }
    const double determinant = d[0][0] * (d[1][1] * d[2][2] - d[1][2] * d[2][1]) -
                               d[0][1] * (d[1][0] * d[2][2] - d[1][2] * d[2][0]) +
                               d[0][2] * (d[1][0] * d[2][1] - d[1][1] * d[2][0]);
    mean_log += std::log(determinant) / (2 * points * points * points);
  }
  constexpr double hbar_eV_ps = 6.582119569e-4;
  const double thermal_eV = boltzmann_eV_per_K * temperature_K;
  return static_eV +
         thermal_eV * (mean_log + 3 * std::log(hbar_eV_ps / thermal_eV /
                                               std::sqrt(argon_amu * eV_per_amu_A2_per_ps2)));
}

double mean_of_cycles_eV(const protocols::Material& material, switching::CycleTask task,
                         int count) {
  NoControl control;
  double sum_eV = 0;
  for (task.repeat = 0; task.repeat < count; ++task.repeat) {
    const switching::CycleResult result = task.run(material, control);
    REQUIRE(result.fault == switching::Fault::none);
    sum_eV += result.helmholtz_eV();
  }
  return sum_eV / count;
}

// Without the term for a finite cell, this one would be off by 0.05 k_B·T.
TEST_CASE("A small, cold crystal has the free energy of an infinite harmonic one", "[long]") {
  const switching::CycleTask task{
      .cell = cube(1, 5.3, 3), .einstein_width_A = 0.017, .duration = 6};
  CHECK(mean_of_cycles_eV(argon("mixed", 40), task, 12) ==
        Approx(harmonic_helmholtz_eV(5.3, 1)).margin(0.012 * boltzmann_eV_per_K).epsilon(0));
}

TEST_CASE("The fluid's excess free energy is the integral of its energy, from the ideal gas on",
          "[long]") {
  constexpr double temperature_K = 100;
  const protocols::Material gas = argon("double", 40, 1e-5);
  const Snapshot cell = gas.unit.repeated({4, 4, 4}, gas.unit.edges_A);
  const SwitchingSystem& system = *gas.system->switching();
  const auto run = system.start_switching(
      cell,
      {switching::uhlenbeck_ford_fluid(system, cell, temperature_K).reference, temperature_K, 0.4},
      1, 0);
  run->advance(0.01, 300);
  // Most of the integral is at small λ.
  constexpr double offset = 0.01;
  const auto integrand = [&](double y) {
    const double lambda = std::exp(y) - offset;
    constexpr int samples = 300;
    run->advance(lambda, 150);
    double sum_eV = 0;
    for (int sample = 0; sample < samples; ++sample) {
      sum_eV -= run->advance(lambda, 6);
    }
    return std::exp(y) * sum_eV / (samples * 256 * boltzmann_eV_per_K * temperature_K);
  };
  CHECK(boost::math::quadrature::gauss<double, 7>::integrate(integrand, std::log(offset),
                                                             std::log(1 + offset)) ==
        Approx(switching::fluid_excess_in_kT).margin(0.03));
}

TEST_CASE("Both systems give one free energy for a crystal, and for a liquid", "[long]") {
  const auto [phase, constant_A] =
      GENERATE(table<Phase, double>({{Phase::crystal, 5.3}, {Phase::liquid, 5.7}}));
  const switching::CycleTask task{phase, cube(110, constant_A, 3), 0.17, 0.125, 8};
  CHECK(mean_of_cycles_eV(argon("lammps", 10), task, 4) ==
        Approx(mean_of_cycles_eV(argon("mixed", 10), task, 12))
            .margin(0.025 * 110 * boltzmann_eV_per_K)
            .epsilon(0));
}

TEST_CASE("Every element's atoms come to the thermostat's temperature on springs",
          "[lammps-data]") {
  const std::string rest = GENERATE(
      R"("plugin": "molecular-dynamics", "potential": {"plugin": "eam", "file": "NiAlH_jea.eam.alloy"},
         "integrator": {"plugin": "beeman", "timestep_fs": 3})",
      R"("plugin": "lammps", "timestep_fs": 3, "pair_style": "eam/alloy", "pair_coeff": "* * NiAlH_jea.eam.alloy Ni Al")");
  const protocols::Material material =
      material_of(fmt::format(R"({{"structure": "{}", "cells": [4, 4, 4], {}}})",
                              source_path("pipelines/data/NiAl.cif"), rest));
  const SwitchingSystem& system = *material.system->switching();
  CHECK(system.element_mass_amu("Al") == Approx(26.98).epsilon(0.001));
  const Snapshot sites = material.unit.repeated({4, 4, 4}, material.unit.edges_A);
  const auto run = system.start_switching(sites, {{.spring_eV_per_A2 = 4}, 1000, 0.03}, 1, 0);
  run->advance(1, 100);
  std::map<std::string, double> energies_in_kT;
  for (int sample = 0; sample < 30; ++sample) {
    run->advance(1, 20);
    const std::vector<double> squares_A2 =
        switching::squared_displacements_A2(sites, run->snapshot());
    for (std::size_t atom = 0; atom < squares_A2.size(); ++atom) {
      energies_in_kT[sites.element_of(atom)] +=
          2 * squares_A2[atom] / (30 * 64 * 1000 * boltzmann_eV_per_K);
    }
  }
  CHECK(energies_in_kT.at("Ni") == Approx(1.5).epsilon(0.08));
  CHECK(energies_in_kT.at("Al") == Approx(1.5).epsilon(0.08));
}

TEST_CASE("LAMMPS refuses a liquid's switch if that would lose the potential's mixing rule") {
  const protocols::Material material = material_of(fmt::format(
      R"({{"plugin": "lammps", "structure": "{}", "cells": [4, 4, 4], "timestep_fs": 2, "elements": ["Ni", "Al"],
           "pair_style": "lj/cut 5", "pair_coeff": ["1 1 0.4 2.2", "2 2 0.3 2.3"]}})",
      source_path("pipelines/data/NiAl.cif")));
  const switching::CycleTask task{Phase::liquid, cube(4000, 3.1, 4), 0, 0.125, 1};
  NoControl control;
  std::string refusal;
  try {
    task.run(material, control);
  } catch (const std::exception& error) {
    refusal = error.what();
  }
  // A version of LAMMPS that keeps the rule has nothing to refuse. That of 2021 loses it.
  if (Process({"lmp", "-h"}).wait().out.find(" 2021") != std::string::npos || !refusal.empty()) {
    CHECK_THAT(refusal, Catch::Contains("give every pair of types its own \"pair_coeff\""));
  }
}

TEST_CASE("Two atoms that swap their sites have hopped, and a crystal that drifts has not") {
  const protocols::UnitCell unit = argon("mixed", 20).unit;
  const Snapshot sites = unit.repeated({3, 3, 3}, unit.edges_A);
  Snapshot now = sites;
  std::ranges::for_each(now.positions_A, [](Vector3& position_A) { position_A[0] += 7; });
  CHECK_FALSE(switching::has_hopped(sites, now));
  std::swap(now.positions_A[0], now.positions_A[1]);
  CHECK(switching::has_hopped(sites, now));
}

TEST_CASE("A bubble is a void, and a vacancy is none") {
  const protocols::UnitCell unit = argon("mixed", 20).unit;
  const auto [radius_A, is_void] = GENERATE(table<double, bool>({{1, false}, {8, true}}));
  Snapshot cell = unit.repeated({5, 5, 5}, unit.edges_A);
  std::erase_if(cell.positions_A, [radius = radius_A](const Vector3& r) {
    return std::hypot(r[0] - 10.6, r[1] - 10.6, r[2] - 10.6) < radius;
  });
  CHECK(switching::has_void(cell) == is_void);
}

TEST_CASE("Only the elements that share sites give a crystal an entropy of mixing") {
  const protocols::UnitCell b2{{2.9, 2.9, 2.9}, {{0, 0, 0}, {0.5, 0.5, 0.5}}, {"Ni", "Al"}, {}};
  Snapshot cell = b2.repeated({6, 6, 6}, b2.edges_A);
  CHECK(protocols::find_unit_cell(cell).value().mixing_entropy == 0);
  numerics::RandomStream random(1, 0);
  for (std::string& element : cell.elements) {
    element = element == "Ni" && random.uniform() < 0.5 ? "Co" : element;
  }
  CHECK(protocols::find_unit_cell(cell).value().mixing_entropy ==
        Approx(std::numbers::ln2 / 2).epsilon(0.02));
}

TEST_CASE("A switch that crosses a transition has a fault", "[long]") {
  const auto [phase, temperature_K, constant_A, fault] =
      GENERATE(table<Phase, double, double, switching::Fault>(
          {{Phase::crystal, 300, 5.9, switching::Fault::crystal_changes},
           {Phase::liquid, 15, 5.45, switching::Fault::liquid_freezes}}));
  NoControl control;
  const switching::CycleResult result =
      switching::CycleTask{phase, cube(temperature_K, constant_A, 4), 0.2, 0.125, 8}.run(
          argon("mixed", 20), control);
  CHECK(result.fault == fault);
}

}  // namespace
}  // namespace zmelt::test
