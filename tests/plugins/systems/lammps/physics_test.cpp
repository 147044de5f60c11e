// What the system "lammps" computes, beside the built-in system and closed forms.
#include <random>

#include "support/argon.hpp"
#include "support/lammps.hpp"
#include "systems.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

TEST_CASE("A run in LAMMPS follows the built-in system's, sample by sample") {
  const auto built_in =
      create<System>(argon_system(3, 6.3, "velocity-verlet", 2, R"(, "precision": "double")"));
  const auto lammps = create<System>(lammps_argon());
  const auto ours = built_in->start(12000, 3, 5);
  const auto theirs = lammps->start(12000, 3, 5);
  for (const int steps : {0, 1, 30}) {
    ours->advance(steps);
    theirs->advance(steps);
    for (const auto member :
         {&Sample::temperature_K, &Sample::potential_energy_eV, &Sample::total_energy_eV,
          &Sample::pressure_GPa, &Sample::order, &Sample::displacement}) {
      CHECK(theirs->sample().*member == Approx(ours->sample().*member).epsilon(2e-5).margin(1e-12));
    }
  }
  CHECK(relative_rms(theirs->snapshot().positions_A, ours->snapshot().positions_A) < 1e-6);
  CHECK(relative_rms(theirs->snapshot().forces_eV_per_A, ours->snapshot().forces_eV_per_A) < 1e-4);
  CHECK(lammps->temperature_scale_K() == Approx(built_in->temperature_scale_K()).epsilon(0.15));
}

TEST_CASE(
    "Coupled runs start as the built-in system's do, and hold the atoms that they are told to") {
  const auto built_in =
      create<System>(argon_system(3, 6.3, "velocity-verlet", 2, R"(, "precision": "double")"));
  const auto lammps = create<System>(lammps_argon());
  const Snapshot cell = lammps->start(0, 0, 0)->snapshot();
  const auto run = lammps->coupling()->start_coupled(cell, 1, 0);
  const CoupledSample expected = built_in->coupling()->start_coupled(cell, 1, 0)->sample();
  CHECK(run->sample().energy_eV == Approx(expected.energy_eV));
  CHECK(run->sample().pressure_GPa[1] == Approx(expected.pressure_GPa[1]));
  std::vector<bool> held(108);
  held[0] = held[7] = held[8] = held[107] = true;
  run->impose({.temperature_K = 3000, .held = held});
  run->draw_velocities(3000);
  run->advance(20);
  const Snapshot now = run->snapshot();
  for (std::size_t atom = 0; atom < held.size(); ++atom) {
    CHECK((relative_rms({now.positions_A[atom], {1, 1, 1}}, {cell.positions_A[atom], {1, 1, 1}}) <
           1e-12) == held[atom]);
  }
}

TEST_CASE("Both systems free the temperature of the timestep's bias alike") {
  // In a cold crystal every mode keeps its energy, whichever velocities each system draws.
  std::vector<double> means_K;
  for (const std::string& settings : {argon_system(3, 6.3, "velocity-verlet", 2), lammps_argon()}) {
    const auto system = create<System>(settings);
    const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 1, 0);
    run->draw_velocities(2);
    double& mean_K = means_K.emplace_back();
    for (int sample = 0; sample < 1500; ++sample) {
      run->advance(3);
      mean_K += run->sample().temperature_K / 1500;
    }
  }
  // Without the correction, it would read 0.5% lower.
  CHECK(means_K[1] == Approx(means_K[0]).epsilon(0.002));
}

TEST_CASE("Rock salt has Madelung's energy, from any of its cells and formats") {
  const auto [structure, extra] = GENERATE(table<std::string, std::string>(
      {{read_file(source_path("pipelines/data/NaCl.xyz")),
        R"("cells": [2, 2, 2], "charges_e": {"na": 1, "Cl": -1})"},
       {"primitive\n6.1\n0 .5 .5\n.5 0 .5\n.5 .5 0\n1 1\nDirect\n0 0 0\n.5 .5 .5\n",
        R"("cells": [4, 2, 2], "elements": ["Cl", "Na"], "charges_e": {"Na": 1, "Cl": -1})"},
       {"charges\n2 atoms\n2 atom types\n0 3.05 3.05 avec\n3.05 0 3.05 bvec\n3.05 3.05 0 cvec\n"
        "Masses\n1 23\n2 35.5\nAtoms # charge\n1 2 -1 0 0 0\n2 1 1 3.05 3.05 3.05\n",
        R"("cells": [2, 2, 4])"}}));
  const Scratch scratch;
  scratch.write("cell", structure);
  const Outcome outcome = scratch.run(pipeline_of(
      fmt::format(
          R"({{"plugin": "lammps", "structure": "cell", "timestep_fs": 1, "pair_style": "coul/long 8",
          "pair_coeff": "* *", "kspace_style": "ewald 1e-7", {}}})",
          extra),
      at_rest));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(energy_in(scratch) == Approx(-32 * 1.747565 * 14.399645 / 3.05).epsilon(1e-5));
  CHECK_THAT(outcome.err, Contains("only 64 atoms, which is too small"));
}

TEST_CASE("Diamond silicon has Stillinger and Weber's energy, and its file is part of the physics",
          "[lammps-data]") {
  const std::string potential = read_file(lammps_potentials + "Si.sw");
  const Campaign campaign(pipeline_of(
      R"({"plugin": "lammps", "timestep_fs": 2, "pair_style": "sw",
      "lattice": {"type": "diamond", "constant_A": 5.43095, "cells": [2, 2, 2], "element": "Si"},
      "potential_folder": "a \"$b\" #c", "pair_coeff": "* * in/mine.sw Si"})",
      at_rest +
          R"(, {"name": "melts", "plugin": "ensemble", "runs": 1, "initial_temperatures_K": 300,
                      "window_ps": 0.8, "settle_ps": 0.4})"));
  const std::string file = "a \"$b\" #c/in/mine.sw";
  campaign.scratch.write(file, potential);
  campaign.table();
  // Each atom has two bonds of ε.
  CHECK(energy_in(campaign.scratch) == Approx(-64 * 2 * 2.1683));
  campaign.scratch.write(file, potential + "# changed\n");
  const Outcome outcome = campaign.run();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("other physics") && Contains("mine.sw was"));
}

TEST_CASE("Threads and ranks give the same bytes") {
  const std::string pipeline = pipeline_of(lammps_argon(), quick_melts);
  const std::string expected = Campaign(pipeline).table({"--threads", "1"});
  CHECK(parse_csv(expected).column("melted").numbers == std::vector<double>{1, 1, 1});
  CHECK(Campaign(pipeline).table({"--threads", "3"}) == expected);
#ifdef ZMELT_WITH_MPI
  CHECK(Campaign(pipeline).table({}, mpirun(2)) == expected);
#endif
}

TEST_CASE("A mass in the pipeline comes first, then the potential's, then the structure's",
          "[lammps-data]") {
  const Scratch scratch;
  const std::string cell =
      scratch.write("cell",
                    "2\nLattice=\"2.9 2.9 2.9\" Properties=species:S:1:pos:R:3:mass:R:1\nFe 0 0 0 "
                    "1\nFe 1.45 1.45 1.45 1\n");
  const auto [keys, mass_amu] = GENERATE(table<std::string, double>(
      {{R"("pair_style": "eam/fs", "pair_coeff": "* * Fe_mm.eam.fs Fe", "masses_amu": {"Fe": 57})",
        57},
       {R"("pair_style": "eam/fs", "pair_coeff": "* * Fe_mm.eam.fs Fe")", 55.845},
       {R"("pair_style": "lj/cut 4", "pair_coeff": "1 1 0.1 2.2")", 1}}));
  const auto system = create<System>(fmt::format(
      R"({{"plugin": "lammps", "structure": "{}", "timestep_fs": 1, {}}})", cell, keys));
  CHECK(system->coupling()->mass_amu() == Approx(mass_amu));
  CHECK_THAT(system->warnings().at(0), Contains("placeholder"));
}

TEST_CASE("A sublattice that melts first is reported, and is no melt", "[long]") {
  // Small atoms fill the octahedral holes of dense argon, and slip from hole to hole.
  const Campaign campaign(pipeline_of(
      R"({"plugin": "lammps", "structure": "cell", "cells": [3, 3, 3],
      "timestep_fs": 1, "pair_style": "lj/cut 6.3", "masses_amu": {"He": 10},
      "pair_coeff": ["1 1 0.01032 3.41", "1 2 0.01 1.6", "2 2 0.01 1.6"]})",
      R"({"name": "melts", "plugin": "ensemble", "initial_temperatures_K": [3000, 12000], "runs": 1,
          "window_ps": 3, "settle_ps": 1},
         {"name": "run", "plugin": "trajectory", "steps": 1000, "initial_temperature_K": 3000})"));
  campaign.scratch.write("cell",
                         "holes\n4.2\n1 0 0\n0 1 0\n0 0 1\nAr He\n4 4\nDirect\n"
                         "0 0 0\n0 .5 .5\n.5 0 .5\n.5 .5 0\n.5 0 0\n0 .5 0\n0 0 .5\n.5 .5 .5\n");
  // The second time, all comes from the store.
  for (int time = 0; time < 2; ++time) {
    CHECK_THAT(campaign.run().err, Contains("the sublattice of He melted"));
    CHECK(read_csv(campaign.scratch.path("out/melts/runs.csv")).column("melted").numbers ==
          std::vector<double>{0, 1});
    CHECK(read_csv(campaign.scratch.path("out/melts/sublattices.csv"))
              .column("molten_elements")
              .texts.at(0) == "He");
  }
  const Table thermo = read_csv(campaign.scratch.path("out/run/thermo.csv"));
  CHECK(thermo.column("order_Ar").numbers.back() > 0.5);
  CHECK(thermo.column("displacement_He").numbers.back() > 0.5);
  CHECK_THAT(read_file(campaign.scratch.path("out/run/final.xyz")),
             Contains("\nAr ") && Contains("\nHe "));
}

TEST_CASE("For a solid solution, coexistence says that one temperature is no solidus or liquidus") {
  const Scratch scratch;
  std::string cell = as_extended_xyz(disordered_cell("fcc", 5.3, {3, 3, 3}, 0));
  std::mt19937 random(1);
  for (std::size_t at = 0; (at = cell.find("\nX ", at)) != std::string::npos;) {
    cell.replace(at, 2, random() % 2 == 0 ? "\nAr" : "\nKr");
  }
  scratch.write("cell", cell);
  // At this pressure the search ends at once.
  const Outcome outcome =
      scratch.run(pipeline_of(R"({"plugin": "lammps", "structure": "cell",
      "timestep_fs": 20, "pair_style": "lj/cut 6", "pair_coeff": "* * 0.01 3.41"})",
                              R"({"plugin": "coexistence", "pressures_GPa": -10})"));
  CHECK_THAT(outcome.err,
             Contains("solid solution") && Contains("solidus") && Contains("liquidus"));
}

TEST_CASE("melt chooses LAMMPS for a Tersoff file", "[lammps-data]") {
  const Scratch scratch;
  const auto [file, element, style] = GENERATE(table<std::string, std::string, std::string>(
      {{"Si.tersoff", "Si", "tersoff"},
       {lammps_potentials + "SiCGe.tersoff", "Si(D)", "tersoff"}}));
  // With --partial, the pipeline is written and checked, but nothing is simulated.
  const Outcome outcome =
      run_zmelt({"melt", file, "--element", element, "--out", scratch.path("out"), "--partial"});
  INFO(outcome.err);
  const Value system = read_json(scratch.path("out/pipeline.json")).at("system");
  CHECK(system.at("plugin").text() == "lammps");
  CHECK(system.at("pair_style").text() == style);
  CHECK(system.at("lattice").at("type").text() == "diamond");
  CHECK(system.at("lattice").at("element").text() == "Si");
}

}  // namespace
}  // namespace zmelt::test
