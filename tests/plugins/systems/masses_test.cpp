// Which mass a system takes, and what that means for stored runs.
#include "support/campaign.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

std::string copper_of_mass(const std::string& mass_amu) {
  return "cell\n4 atoms\n1 atom types\n0 3.7 xlo xhi\n0 3.7 ylo yhi\n0 3.7 zlo zhi\nMasses\n1 " +
         mass_amu + "\nAtoms\n1 1 0 0 0\n2 1 0 1.85 1.85\n3 1 1.85 0 1.85\n4 1 1.85 1.85 0\n";
}

TEST_CASE("The potential's mass comes before the structure's, and stored runs keep theirs",
          "[lammps-data]") {
  const Campaign campaign(R"({"system": {"structure": "cell", "cells": [3, 3, 3],
      "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"},
      "integrator": {"plugin": "velocity-verlet", "timestep_fs": 2}},
      "stages": [{"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 2000, "runs": 1, "window_ps": 1}]})");
  campaign.scratch.write("cell", copper_of_mass("30"));
  CHECK_THAT(campaign.run().err, Contains("taken as 63.55 amu, but the structure has 30"));
  const std::string by_default = campaign.table();
  CHECK(campaign.table({"--fresh", "--set", "/system/mass_amu=63.55"}) == by_default);
  const std::string light = campaign.table({"--fresh", "--set", "/system/mass_amu=30"});
  CHECK(light != by_default);

  // An earlier release took the structure's mass, and did not record it.
  campaign.rewrite("UPDATE campaigns SET physics = json_remove(physics, '$.system.mass_amu')");
  const Outcome refused = campaign.run();
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Contains("/system/mass_amu was 30, and is now 63.55"));
  CHECK(campaign.table({"--set", "/system/mass_amu=30"}) == light);
}

}  // namespace
}  // namespace zmelt::test
