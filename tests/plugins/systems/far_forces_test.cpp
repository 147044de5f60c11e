#include <cmath>

#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/eam_files.hpp"

namespace zmelt::test {
namespace {

std::shared_ptr<System> split_argon(const std::string& integrator, int every_steps,
                                    double beyond_A = 5) {
  return create<System>(
      argon_system(5, 8.5, integrator, 0.5,
                   fmt::format(R"(, "far_forces": {{"beyond_A": {}, "every_steps": {}}})", beyond_A,
                               every_steps)));
}

TEST_CASE("With far forces, a run follows the plain one, and reports the whole forces and energy") {
  const std::string integrator = GENERATE("beeman", "velocity-verlet");
  const int steps = GENERATE(96, 99);
  const auto plain_system = create<System>(argon_system(5, 8.5, integrator, 0.5));
  const auto split_system = split_argon(integrator, 8);
  const auto plain = plain_system->start(12000, 1, 0);
  const auto split = split_system->start(12000, 1, 0);
  plain->advance(steps);
  split->advance(steps);
  const double error =
      relative_rms(split->snapshot().forces_eV_per_A, plain->snapshot().forces_eV_per_A);
  CHECK(error > 1e-6);
  CHECK(error < 2e-3);
  CHECK(split->sample().total_energy_eV == Approx(plain->sample().total_energy_eV).epsilon(1e-4));
}

TEST_CASE("With far forces, neither a checkpoint nor a sample between their steps changes a bit") {
  const auto system = split_argon("beeman", 8);
  const auto whole = system->start(12000, 1, 0);
  whole->advance(600);
  const auto first = system->start(12000, 1, 0);
  const int before = GENERATE(16, 21);
  first->advance(before);
  const auto second = system->start(12000, 1, 0);
  second->restore(first->save());
  second->advance(3);
  second->sample();
  second->advance(597 - before);
  CHECK((second->save() == whole->save()));
}

TEST_CASE("Far forces are refused where they would be neither far nor weak", "[lammps-data]") {
  CHECK_THROWS_WITH(split_argon("beeman", 8, GENERATE(3.5, 8.5)),
                    Catch::Contains("/far_forces/beyond_A") && Catch::Contains("at least 4.16"));
  CHECK_THROWS_WITH(create<System>(R"({"plugin": "molecular-dynamics",
      "lattice": {"type": "fcc", "constant_A": 3.615, "cells": [4, 4, 4]},
      "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"},
      "integrator": {"plugin": "beeman", "timestep_fs": 2},
      "far_forces": {"beyond_A": 4, "every_steps": 4}})"),
                    Catch::Contains("needs a pair potential"));
}

}  // namespace
}  // namespace zmelt::test
