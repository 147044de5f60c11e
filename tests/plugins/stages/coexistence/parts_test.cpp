#include <catch2/catch.hpp>
#include <cmath>

#include "order/local_order.hpp"
#include "random/random_stream.hpp"
#include "relaxation/relaxation.hpp"
#include "support/argon.hpp"
#include "support/lammps.hpp"
#include "two_phase/unit_cell.hpp"

namespace zmelt::test {
namespace {

Snapshot lattice(const std::string& type) {
  return create<System>(
             fmt::format(
                 R"({{"plugin": "molecular-dynamics", "mass_amu": 40, "integrator": {{"plugin": "beeman", "timestep_fs": 1}},
      "lattice": {{"type": "{}", "constant_A": 4, "cells": [4, 3, 6]}},
      "potential": {{"plugin": "lennard-jones", "epsilon_K": 100, "sigma_A": 3, "cutoff_A": 6}}}})",
                 type))
      ->start(0, 0, 0)
      ->snapshot();
}

TEST_CASE("Each lattice's unit cell and constant are found from its atoms") {
  const auto [type, sites] =
      GENERATE(table<std::string, std::size_t>({{"fcc", 4}, {"bcc", 2}, {"hcp", 4}, {"sc", 1}}));
  const two_phase::UnitCell unit = two_phase::find_unit_cell(lattice(type)).value();
  CHECK(unit.sites.size() == sites);
  CHECK(unit.lattice_constant_A == Approx(4));
  // The interfaces of hcp are prism faces, which a is normal to.
  CHECK(unit.edges_A[2] == Approx(4));
  CHECK(unit.atoms(unit.repeats_for(2000, 3.7)) == Approx(2000).epsilon(0.25));
  for (const double intensity :
       order::intensities(unit.repeated({2, 3, 4}, unit.edges_A), unit.waves_per_A(unit.edges_A))) {
    CHECK(intensity > 0.7);
  }
}

TEST_CASE("A warm crystal has its ideal unit cell, and one with a vacancy is its own") {
  for (const std::size_t vacancies : {0U, 1U}) {
    const Atoms atoms = disordered_cell("fcc", 4, {4, 4, 4}, vacancies);
    CHECK(
        two_phase::find_unit_cell({atoms.box_A, "X", atoms.positions_A, {}}).value().sites.size() ==
        (vacancies == 0 ? 4 : 255));
  }
}

TEST_CASE("The local order finds a crystal that wraps round a box which it does not fit") {
  const two_phase::UnitCell unit = two_phase::find_unit_cell(lattice("fcc")).value();
  Snapshot cell = unit.repeated({5, 5, 20}, unit.edges_A);
  cell.box_A[2] = 81.7;
  numerics::RandomStream random(1, 0);
  for (Vector3& r : cell.positions_A) {
    r = r[2] < 40
            ? Vector3{r[0], r[1], r[2] - 20}
            : Vector3{20 * random.uniform(), 20 * random.uniform(), 20 + 41 * random.uniform()};
  }
  const std::vector<double> profile =
      order::order_along_z(cell, unit.waves_per_A(unit.edges_A), 2.5);
  CHECK(profile.front() == Approx(1));
  CHECK(profile[profile.size() / 2] < 0.05);
  const std::vector<double> atoms =
      order::order_of_atoms(cell, unit.waves_per_A(unit.edges_A), 2.5);
  CHECK(atoms[500] == Approx(1));
  CHECK(atoms[1500] < 0.3);
}

TEST_CASE("Relaxing series give their level without bias, and 90% intervals that cover it") {
  // An Ornstein-Uhlenbeck process with noisy readings, which always starts too high.
  const double tau = GENERATE(2.0, 8.0, 20.0);
  numerics::RandomStream random(1, 0);
  constexpr int trials = 1000;
  int covered = 0;
  double mean_level = 0;
  double mean_tau = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<std::vector<double>> series(8, std::vector<double>(50));
    for (std::vector<double>& each : series) {
      double deviation = 1.5 + random.normal();
      for (double& reading : each) {
        reading = 100 + deviation + 0.4 * random.normal();
        deviation =
            deviation * std::exp(-1 / tau) + std::sqrt(-std::expm1(-2 / tau)) * random.normal();
      }
    }
    const relaxation::Fit fit = relaxation::fit(series);
    covered += fit.level.low < 100 && 100 < fit.level.high ? 1 : 0;
    mean_level += fit.level.value / trials;
    mean_tau += fit.relaxation_steps / trials;
  }
  CAPTURE(tau, mean_tau);
  CHECK(covered == Approx(0.9 * trials).margin(0.04 * trials));
  // The plain mean is high by about 1.5 τ/50.
  CHECK(mean_level == Approx(100).margin(0.2 * 1.5 * tau / 50));
}

}  // namespace
}  // namespace zmelt::test
