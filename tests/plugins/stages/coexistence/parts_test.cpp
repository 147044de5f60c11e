#include <cmath>

#include "order/local_order.hpp"
#include "protocols/crystal_name.hpp"
#include "random/random_stream.hpp"
#include "relaxation/relaxation.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/lammps.hpp"
#include "two_phase/protocol.hpp"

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
  const protocols::UnitCell unit = protocols::find_unit_cell(lattice(type)).value();
  CHECK(unit.sites.size() == sites);
  CHECK(unit.lattice_constant_A == Approx(4));
  // The interfaces of hcp are prism faces, which a is normal to.
  CHECK(unit.edges_A[2] == Approx(4));
  CHECK(unit.atoms(unit.repeats_for(2000, 3.7)) == Approx(2000).epsilon(0.25));
  for (const double intensity :
       order::intensities(unit.repeated({2, 3, 4}, unit.edges_A),
                          protocols::waves_per_A(unit.sublattices[0], unit.edges_A))) {
    CHECK(intensity > 0.7);
  }
}

TEST_CASE("A warm crystal has its ideal unit cell, and one with a vacancy is its own") {
  for (const std::size_t vacancies : {0U, 1U}) {
    const Atoms atoms = disordered_cell("fcc", 4, {4, 4, 4}, vacancies);
    CHECK(
        protocols::find_unit_cell({atoms.box_A, "X", atoms.positions_A, {}}).value().sites.size() ==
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
  const protocols::UnitCell unit = protocols::find_unit_cell(cell).value();
  CHECK(unit.sites.size() == sites);
  CHECK(unit.sublattices.size() == sublattices);
  CHECK(unit.is_solid_solution() == is_solution);
  if (cell.elements[0] == "Na") {
    CHECK(protocols::name_crystal(unit).in_words() == "rock-salt NaCl");
    CHECK(unit.repeats_for(1200, 3.7, 6) == protocols::Repeats{4, 4, 11});
  }
  const Snapshot built = unit.repeated({2, 3, 4}, unit.edges_A);
  CHECK(512 * std::ranges::count(built.elements, cell.elements[0]) ==
        std::ssize(built.elements) * std::ranges::count(cell.elements, cell.elements[0]));
  for (const order::Sublattice& each : unit.sublattices) {
    CHECK(std::ranges::min(order::intensities(
              each.atoms_in(built), protocols::waves_per_A(each, unit.edges_A))) == Approx(1));
  }
}

TEST_CASE("A crystal is named from its atoms") {
  for (const std::string type : {"fcc", "bcc", "hcp", "sc", "diamond"}) {
    CHECK(protocols::name_crystal(protocols::find_unit_cell(lattice(type)).value()).in_words() ==
          type + " crystal");
  }
  const Atoms warm = disordered_cell("fcc", 4, {4, 4, 4}, 0);
  CHECK(protocols::name_crystal(
            protocols::find_unit_cell({warm.box_A, "Cu", warm.positions_A, {}}).value())
            .in_words() == "fcc Cu");
  // A site gets the second element if the rule holds for its coordinates, in quarters of the cube.
  using Rule = std::function<bool(long, long, long)>;
  const auto [type, rule, name] = GENERATE(table<std::string, Rule, std::string>(
      {{"bcc", [](long x, long, long) { return x % 4 == 2; }, "B2 NiAl"},
       {"diamond", [](long x, long, long) { return x % 2 == 1; }, "zinc-blende NiAl"},
       {"fcc", [](long x, long y, long) { return x % 4 == 2 && y % 4 == 2; },
        "Ni3Al with 4 atoms in its cell"}}));
  Snapshot cell = lattice(type);
  for (const auto& [x, y, z] : cell.positions_A) {
    cell.elements.emplace_back(rule(std::lround(x), std::lround(y), std::lround(z)) ? "Al" : "Ni");
  }
  CHECK(protocols::name_crystal(protocols::find_unit_cell(cell).value()).in_words() == name);
}

TEST_CASE("A task comes back from its value, and a value that lacks a part is refused") {
  const two_phase::ReplicaTask task{
      {1, 1300, {4, 4, 4}, {5, 5, 20}, 1}, 200, 1350, 0.6, 0.56, 3, true};
  const Value value = protocols::value_of(task);
  CHECK(protocols::value_of(protocols::from_value<two_phase::ReplicaTask>(value)) == value);
  CHECK_THROWS_AS(protocols::from_value<two_phase::ReplicaResult>(Value::Object{}), Error);
}

TEST_CASE("The local order finds a crystal that wraps round a box which it does not fit") {
  const protocols::UnitCell unit = protocols::find_unit_cell(lattice("fcc")).value();
  Snapshot cell = unit.repeated({5, 5, 20}, unit.edges_A);
  cell.box_A[2] = 81.7;
  numerics::RandomStream random(1, 0);
  for (Vector3& r : cell.positions_A) {
    r = r[2] < 40
            ? Vector3{r[0], r[1], r[2] - 20}
            : Vector3{20 * random.uniform(), 20 * random.uniform(), 20 + 41 * random.uniform()};
  }
  const std::vector<double> profile =
      order::order_along_z(cell, protocols::waves_per_A(unit.sublattices[0], unit.edges_A), 2.5);
  CHECK(profile.front() == Approx(1));
  CHECK(profile[profile.size() / 2] < 0.05);
  const std::vector<double> atoms = order::order_of_atoms(
      cell, unit.sublattices[0], protocols::waves_per_A(unit.sublattices[0], unit.edges_A), 2.5);
  CHECK(atoms[500] == Approx(1));
  CHECK(atoms[1500] < 0.3);
}

TEST_CASE("Replicas of NiAl that all cool give an upper bound, and no estimate") {
  const Table table = read_csv(source_path("tests/data/slow-growth-replicas.csv"));
  const auto column = [&](const char* name) { return std::span(table.column(name).numbers); };
  for (const auto& [batch, centre_K] : {std::pair(0U, 1331.0), {1U, 1280.0}}) {
    std::vector<relaxation::Trace> traces;
    for (std::size_t row = std::size_t{400} * batch; traces.size() < 8; row += 50) {
      REQUIRE(column("batch")[row + 49] == batch);
      const double start_K = column("starting_temperature_K")[row];
      traces.push_back({start_K > centre_K, start_K, column("temperature_K").subspan(row, 50)});
    }
    // Held at 1215 K, this crystal stands still. Free energies give 1173 K.
    const Interval found_K = relaxation::fit(traces, 20).value().melting_temperature_K();
    CHECK((std::isnan(found_K.value) && std::isnan(found_K.low)));
    CHECK((found_K.high > 1215 && found_K.high < centre_K));
  }
}

}  // namespace
}  // namespace zmelt::test
