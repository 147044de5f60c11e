#include <set>

#include "support/eam_files.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/potential.hpp"

namespace zmelt::test {
namespace {

constexpr Tolerances eam_tolerances = {.oracle = 1e-9, .vector = 2e-4};

std::string crystal_of(const Metal& metal) {
  return fmt::format(R"("lattice": {{"type": "{}", "constant_A": {}, "cells": [5, 5, 5]}},
                        "potential": {})",
                     metal.lattice, metal.constant_A, eam_json(metal));
}

TEST_CASE("EAM matches LAMMPS in each format, and beyond the ends of its tables", "[lammps-data]") {
  Atoms close_pair = disordered_cell("fcc", 3.615, {3, 3, 3}, 0);
  close_pair.positions_A.push_back(close_pair.positions_A[0]);
  close_pair.positions_A.back()[0] += 1.2;
  compare_with_lammps(
      {
          disordered_eam(copper),
          disordered_eam(iron),
          disordered_eam({"Au_u3.eam", "Au", "fcc", 4.08}),
          disordered_eam({"NiAlH_jea.eam.alloy", "Al", "fcc", 4.05}),
          disordered_eam({"NiAlH_jea.eam.fs", "Al", "fcc", 4.05}),
          // A kink in the force, and an embedding energy that soars under compression.
          eam_in(disordered_cell("fcc", 4.045, {4, 4, 5}, 3, 2),
                 {"Al_mm.eam.fs", "Al", "fcc", 4.045}),
          // The cutoff lies beyond the last distance.
          disordered_eam({"Cu_zhou.eam.alloy", "Cu", "fcc", 3.615}),
          // The density passes the end of the embedding table.
          disordered_eam({"Cu_mishin1.eam.alloy", "Cu", "fcc", 3.2}),
          disordered_eam({"Al_jnp.eam", "Al", "fcc", 3.0}),
          // An atom adds to its own density.
          eam_in(disordered_cell("fcc", 3.615, {1, 2, 3}, 1), copper),
          // One pair is closer than the compact tables reach.
          eam_in(close_pair, copper),
      },
      eam_tolerances);
}

TEST_CASE("EAM matches LAMMPS for every element of every installed file", "[.every-eam-file]") {
  std::set<std::string> files;
  std::vector<Comparison> comparisons;
  for (const Metal& metal : installed_metals) {
    files.insert(metal.file);
    comparisons.push_back(disordered_eam(metal));
  }
  for (const auto& entry : std::filesystem::directory_iterator(lammps_potentials)) {
    const std::string name = entry.path().filename();
    if (name.ends_with(".eam") || name.ends_with(".eam.alloy") || name.ends_with(".eam.fs")) {
      CAPTURE(name);
      CHECK(files.contains(name));
    }
  }
  compare_with_lammps(comparisons, eam_tolerances);
}

TEST_CASE("Hot copper and iron conserve energy, and end with the forces that LAMMPS gives",
          "[long][lammps-data]") {
  std::vector<Comparison> last_frames;
  for (const auto& [metal, initial_K] : {std::pair(copper, 4000), std::pair(iron, 5500)}) {
    const Scratch scratch;
    const Outcome outcome = scratch.run(fmt::format(
        R"({{"format": 1, "system": {{{}, "integrator": {{"plugin": "beeman", "timestep_fs": 1}}}},
            "stages": [{{"name": "hot", "plugin": "trajectory", "steps": 1000,
                         "sample_interval_steps": 50, "initial_temperature_K": {}}}]}})",
        crystal_of(metal), initial_K));
    INFO(metal.file << outcome.err);
    REQUIRE(outcome.status == 0);
    const Table thermo = read_csv(scratch.path("out/hot/thermo.csv"));
    const std::vector<double>& total_eV = thermo.column("total_energy_eV").numbers;
    const double kinetic_eV = total_eV[0] - thermo.column("potential_energy_eV").numbers[0];
    const auto [least, most] = std::minmax_element(total_eV.begin() + 4, total_eV.end());
    CHECK(*most - *least < 2e-4 * kinetic_eV);
    const Snapshot frame = read_final_frame(scratch.path("out/hot/final.xyz"));
    last_frames.push_back(eam_in({frame.box_A, frame.positions_A}, metal));
  }
  compare_with_lammps(last_frames, eam_tolerances);
}

TEST_CASE("An EAM file gives the mass of the chosen element", "[lammps-data]") {
  const auto mass_of = [](const std::string& keys) {
    return create<Potential>(R"({"plugin": "eam", )" + keys + "}")->mass_amu();
  };
  CHECK(mass_of(R"("file": "Pt_u3.eam")") == 195.09);
  CHECK(mass_of(R"("file": "CuNi.eam.alloy", "element": "ni")") == 58.689);
  CHECK_THROWS_WITH(mass_of(R"("file": "CuNi.eam.alloy", "element": "Fe")"),
                    Catch::Contains(R"(/element: the file has no "Fe")"));
  CHECK_THROWS_WITH(mass_of(R"("file": "Pt_u3.eam", "element": "Au")"),
                    Catch::Contains("atomic number 78"));
}

TEST_CASE("A potential for another element than the cell's is refused", "[lammps-data]") {
  const auto system = [](const std::string& element, const std::string& file) {
    return create<System>(R"({"plugin": "molecular-dynamics",
        "integrator": {"plugin": "beeman", "timestep_fs": 1},
        "lattice": {"type": "fcc", "constant_A": 3.6, "cells": [3, 3, 3], "element": ")" +
                          element + R"("}, "potential": {"plugin": "eam", "file": ")" + file +
                          "\"}}");
  };
  CHECK_THROWS_WITH(system("Cu", "Ni_u3.eam"),
                    Catch::Contains("needs Ni as atom type 1, but that is Cu"));
  CHECK_THROWS_WITH(system("NI", "Cu_mishin1.eam.alloy"),
                    Catch::Contains("but that is Ni, called NI"));
  CHECK_THROWS_WITH(system("Fe", "CuNi.eam.alloy"),
                    Catch::Contains(R"(for "Ni", "Cu", but the cell has atoms of Fe)"));
  CHECK_THROWS_WITH(system("X", "CuNi.eam.alloy"),
                    Catch::Contains(R"(give the lattice an "element")"));
  CHECK(system("cu", "CuNi.eam.alloy")->coupling()->mass_amu() == 63.546);
  CHECK(system("X", "Ni_u3.eam")->atoms() == 108);
}

TEST_CASE("EAM tables that are longer than announced run with a warning") {
  const Scratch scratch;
  std::string file = "\n\n\n1 Cu\n5 0.1 5 1 4\n29 63.5 3.6 fcc\n";
  for (int value = 0; value < 3 * 6; ++value) {
    file += "0\n";
  }
  scratch.write("long.eam.alloy", file);
  const Outcome outcome = scratch.run(R"({"stages": [{"plugin": "trajectory", "steps": 0}],
      "system": {"integrator": {"plugin": "beeman", "timestep_fs": 1}, "precision": "double",
                 "lattice": {"type": "fcc", "constant_A": 3.6, "cells": [3, 3, 3]},
                 "potential": {"plugin": "eam", "file": "long.eam.alloy"}}})");
  CHECK(outcome.status == 0);
  const auto warning = Catch::Contains("long.eam.alloy: line 22: 3 values are left over");
  CHECK_THAT(outcome.err, warning);
  CHECK_THAT(read_file(scratch.path("out/trajectory/summary.json")), warning);
}

TEST_CASE("A file is looked for beside the pipeline, in LAMMPS_POTENTIALS, then on the system",
          "[lammps-data]") {
  const Scratch scratch;
  const auto check = [&] {
    return scratch.run(R"({"format": 1, "stages": [{"name": "t", "plugin": "trajectory",
        "steps": 0}], "system": {"integrator": {"plugin": "beeman", "timestep_fs": 1}, )" +
                           crystal_of(copper) + "}}",
                       {}, {"LAMMPS_POTENTIALS=" + scratch.path("a") + ":" + scratch.path("b")});
  };
  CHECK(check().status == 0);
  for (const std::string folder : {"b/", "a/", ""}) {
    const std::string broken = scratch.write(folder + copper.file, "title\n");
    const Outcome outcome = check();
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Catch::Contains(broken + ": line 1: the file ends"));
  }
}

}  // namespace
}  // namespace zmelt::test
