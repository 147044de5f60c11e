#include <cmath>

#include "order/local_order.hpp"
#include "random/random_stream.hpp"
#include "relaxation/relaxation.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/lammps.hpp"
#include "two_phase/task.hpp"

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
       order::intensities(unit.repeated({2, 3, 4}, unit.edges_A),
                          two_phase::waves_per_A(unit.sublattices[0], unit.edges_A))) {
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

TEST_CASE("A compound's unit cell keeps its elements apart, and a solid solution is recognised") {
  // Elements are put on the sites of a simple cubic lattice, by the site's three indices.
  numerics::RandomStream random(1, 0);
  using Rule = std::function<const char*(int, int, int)>;
  const auto [rule, sites, sublattices, is_solution] =
      GENERATE_REF(table<Rule, std::size_t, std::size_t, bool>(
          {{[](int i, int j, int k) { return (i + j + k) % 2 == 0 ? "Na" : "Cl"; }, 8, 2, false},
           {[](int i, int j, int k) { return i % 2 + j % 2 + k % 2 == 0 ? "Cu" : "Pt"; }, 8, 2,
            false},
           {[&](int, int, int) { return random.uniform() < 0.5 ? "Cu" : "Ni"; }, 512, 2, true},
           {[](int i, int j, int k) { return i + j + k == 0 ? "Ni" : "Cu"; }, 512, 1, true},
           {[&](int i, int j, int k) {
              return (i + j + k) % 2 == 0 ? "O" : random.uniform() < 0.5 ? "Mg" : "Fe";
            },
            512, 3, true}}));
  Snapshot cell{{24, 24, 24}, "", {}, {}};
  for (int site = 0; site < 512; ++site) {
    const auto [i, j, k] = std::array{site % 8, site / 8 % 8, site / 64};
    cell.positions_A.push_back({3.0 * i, 3.0 * j, 3.0 * k});
    cell.elements.emplace_back(rule(i, j, k));
  }
  const two_phase::UnitCell unit = two_phase::find_unit_cell(cell).value();
  CHECK(unit.sites.size() == sites);
  CHECK(unit.sublattices.size() == sublattices);
  CHECK(unit.is_solid_solution == is_solution);
  const Snapshot built = unit.repeated({2, 3, 4}, unit.edges_A);
  CHECK(512 * std::ranges::count(built.elements, cell.elements[0]) ==
        std::ssize(built.elements) * std::ranges::count(cell.elements, cell.elements[0]));
  for (const order::Sublattice& each : unit.sublattices) {
    CHECK(std::ranges::min(order::intensities(
              each.atoms_in(built), two_phase::waves_per_A(each, unit.edges_A))) == Approx(1));
  }
}

TEST_CASE("A stored task of one element keeps its key") {
  const Value stored = Value::Object{{"start", "both"},
                                     {"pressure_GPa", 1},
                                     {"temperature_K", 1300},
                                     {"edges_A", Value::List{4, 4, 4}},
                                     {"repeats", Value::List{5, 5, 20}},
                                     {"duration", 200},
                                     {"crystal_order", 0.6},
                                     {"replica", 3}};
  CHECK(two_phase::Task::from(stored).value() == stored);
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
      order::order_along_z(cell, two_phase::waves_per_A(unit.sublattices[0], unit.edges_A), 2.5);
  CHECK(profile.front() == Approx(1));
  CHECK(profile[profile.size() / 2] < 0.05);
  const std::vector<double> atoms = order::order_of_atoms(
      cell, unit.sublattices[0], two_phase::waves_per_A(unit.sublattices[0], unit.edges_A), 2.5);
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
