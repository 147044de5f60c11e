// Runs of several elements, and with a many-body potential, on the built-in system.
#include <csignal>
#include <numeric>

#include "support/campaign.hpp"
#include "support/lammps.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

std::string nickel_aluminide(int cells = 4) {
  return fmt::format(
      R"({{"plugin": "molecular-dynamics", "structure": "{0}", "cells": [{1}, {1}, {1}],
      "potential": {{"plugin": "eam", "file": "NiAlH_jea.eam.alloy"}},
      "integrator": {{"plugin": "velocity-verlet", "timestep_fs": 2}}}})",
      source_path("pipelines/data/NiAl.cif"), cells);
}

const std::string silicon = R"({"plugin": "molecular-dynamics",
    "lattice": {"type": "diamond", "constant_A": 5.431, "cells": [2, 2, 3]},
    "potential": {"plugin": "stillinger-weber", "file": "Si.sw"},
    "integrator": {"plugin": "beeman", "timestep_fs": 1}})";

TEST_CASE("A compound follows LAMMPS's trajectory, with the same order for each element",
          "[lammps-data]") {
  const auto ours = create<System>(nickel_aluminide(8));
  const auto theirs = create<System>(
      fmt::format(R"({{"plugin": "lammps", "structure": "{}", "cells": [8, 8, 8], "timestep_fs": 2,
      "pair_style": "eam/alloy", "pair_coeff": "* * NiAlH_jea.eam.alloy Ni Al"}})",
                  source_path("pipelines/data/NiAl.cif")));
  CHECK(ours->coupling()->mass_amu() == Approx(theirs->coupling()->mass_amu()));
  const auto found = ours->start(2000, 1, 0);
  const auto expected = theirs->start(2000, 1, 0);
  // That is past the first time that atoms change their slots.
  found->advance(270);
  expected->advance(270);
  CHECK(found->sample().temperature_K == Approx(expected->sample().temperature_K).epsilon(2e-3));
  CHECK(found->sample().pressure_GPa == Approx(expected->sample().pressure_GPa).margin(0.01));
  CHECK(found->snapshot().elements == expected->snapshot().elements);
  CHECK(relative_rms(found->snapshot().forces_eV_per_A, expected->snapshot().forces_eV_per_A) <
        0.03);
  const std::vector<SublatticeSample> parts = found->sample_sublattices();
  REQUIRE(parts.size() == 2);
  for (std::size_t i = 0; i < 2; ++i) {
    const SublatticeSample part = expected->sample_sublattices().at(i);
    CHECK(parts[i].element == part.element);
    CHECK(parts[i].order == Approx(part.order).epsilon(2e-3));
    CHECK(parts[i].displacement == Approx(part.displacement).epsilon(5e-3));
  }
}

TEST_CASE("A thermostat gives each element its temperature, and held atoms leave no momentum",
          "[lammps-data]") {
  const auto system = create<System>(nickel_aluminide());
  const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 1, 0);
  std::vector<bool> held(128);
  std::fill_n(held.begin(), 31, true);
  run->draw_velocities(900);
  run->impose({.temperature_K = 900, .relaxation_ps = 0.05, .held = held});
  run->advance(100);
  run->impose({900, 1, {true, true, true}, 0.05});
  run->advance(1000);
  std::array<double, 2> temperatures_K = {};
  double measured_K = 0;
  for (int sample = 0; sample < 200; ++sample) {
    run->advance(25);
    measured_K += run->sample().temperature_K / 200;
    const PortableState state = run->portable_state();
    double momentum = 0;
    for (std::size_t atom = 0; atom < 128; ++atom) {
      const double mass_amu = state.species[state.species_of_atom[atom]] == "Ni" ? 58.71 : 26.982;
      const auto [x, y, z] = state.velocities_A_per_ps[atom];
      momentum += mass_amu * x;
      temperatures_K.at(state.species_of_atom[atom]) += mass_amu * (x * x + y * y + z * z) *
                                                        eV_per_amu_A2_per_ps2 /
                                                        (3 * 64 * 200 * boltzmann_eV_per_K);
    }
    REQUIRE(std::abs(momentum) < 0.5);
  }
  CHECK(measured_K == Approx(900).epsilon(0.03));
  CHECK(temperatures_K[0] == Approx(900).epsilon(0.04));
  CHECK(temperatures_K[1] == Approx(900).epsilon(0.04));
}

TEST_CASE("A mixture conserves energy, though each pair has its own cutoff", "[long]") {
  const Scratch scratch;
  const std::string pair =
      R"({{"elements": [{}], "potential": {{"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 3.4, "cutoff_A": {}}}}})";
  const auto system = create<System>(fmt::format(
      R"({{"plugin": "molecular-dynamics", "structure": "{}", "energy_drift_limit": 0.002, {}
           "potential": {{"plugin": "by-pair", "pairs": [{}, {}, {}]}},
           "integrator": {{"plugin": "velocity-verlet", "timestep_fs": 2}}}})",
      scratch.write("cell.xyz", as_extended_xyz(random_alloy({"Kr", "Ne"}, 5.4))),
      GENERATE("", R"("precision": "double",)",
               R"("far_forces": {"beyond_A": 6, "every_steps": 2},)"),
      fmt::format(fmt::runtime(pair), R"("Ne", "Ne")", 5.3),
      fmt::format(fmt::runtime(pair), R"("Ne", "Kr")", 6.6),
      fmt::format(fmt::runtime(pair), R"("Kr", "Kr")", 7.6)));
  const auto run = system->start(200, 1, 0);
  const double first_eV = run->sample().total_energy_eV;
  run->advance(1500);
  // The jumps at the cutoffs alone are more than the limit, which sampling checks.
  CHECK(std::abs(run->sample().total_energy_eV - first_eV) >
        0.002 * 1.5 * 319 * 200 * boltzmann_eV_per_K);
}

TEST_CASE("Kills, threads and ranks change no byte for a compound or for silicon",
          "[long][lammps-data]") {
  const auto [system, temperatures] = GENERATE(table<std::string, std::string>(
      {{nickel_aluminide(6), "[2000, 4200]"}, {silicon, "[4000, 7500]"}}));
  const std::string pipeline =
      fmt::format(R"({{"system": {}, "stages": [{{"name": "melts", "plugin": "ensemble",
      "initial_temperatures_K": {}, "runs": 2, "window_ps": 24}}]}})",
                  system, temperatures);
  const std::string expected = Campaign(pipeline).table({"--threads", "1"});
  CHECK(parse_csv(expected).column("melted").numbers == std::vector<double>{0, 0, 1, 1});
  const Campaign killed(pipeline);
  Process job(killed.command({"--threads", "1", "--checkpoint-s", "0.05"}));
  killed.wait_for_rows("checkpoints");
  job.signal(SIGKILL);
  CHECK(job.wait().status == 128 + SIGKILL);
  CHECK(killed.table({"--threads", "3"}) == expected);
#ifdef ZMELT_WITH_MPI
  CHECK(Campaign(pipeline).table({}, mpirun(3)) == expected);
#endif
}

TEST_CASE("A lattice's element is part of the physics wherever it chooses something",
          "[lammps-data]") {
  const std::string with_eam =
      R"("mass_amu": 60, "potential": {"plugin": "eam", "file": "CuNi.eam.alloy"},
      "integrator": {"plugin": "beeman", "timestep_fs": 4})";
  const std::string rest = GENERATE_COPY(
      as<std::string>(), with_eam, with_eam + R"(, "elements": ["Cu", "Ni"])",
      R"("plugin": "lammps", "timestep_fs": 4, "pair_style": "lj/cut 5", "pair_coeff": "1 1 0.4 2.3", "pair_modify": "shift yes")");
  const Campaign campaign(
      R"({"stages": [{"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 500, "runs": 1, "window_ps": 1}],
      "system": {"lattice": {"type": "fcc", "constant_A": 3.6, "cells": [3, 3, 3], "element": "Cu"}, )" +
      rest + "}}");
  campaign.table();
  const Outcome outcome = campaign.run({"--set", "/system/lattice/element=Ni"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(", and is now "));
}

TEST_CASE("Only a stage that simulates the system's own cell needs its size", "[lammps-data]") {
  const Scratch scratch;
  const std::string rest = GENERATE(
      R"("potential": {"plugin": "eam", "file": "Cu_u3.eam"}, "integrator": {"plugin": "beeman", "timestep_fs": 2})",
      R"("plugin": "lammps", "pair_style": "eam", "pair_coeff": "1 1 Cu_u3.eam", "timestep_fs": 2)");
  const auto run = [&](const char* stage) {
    return scratch.run(
        fmt::format(
            R"({{"system": {{"lattice": {{"type": "fcc", "constant_A": 3.6}}, {}}}, "stages": [{{"plugin": {}}}]}})",
            rest, stage),
        {"--partial"});
  };
  CHECK_THAT(run(R"("trajectory", "steps": 0)").err,
             Contains(R"(/system/lattice: the key "cells" is missing)"));
  CHECK_THAT(run(R"("coexistence")").err, !Contains("cells"));
}

TEST_CASE("A random alloy is warned of at the check, and a compound is not", "[lammps-data]") {
  const Scratch scratch;
  scratch.write("alloy.xyz", as_extended_xyz(random_alloy({"Ni", "Al"}, 3.7)));
  const std::string file =
      scratch.write("p.json", R"({"stages": [{"plugin": "coexistence"}], "system": )" +
                                  nickel_aluminide(1) + "}");
  const Outcome compound = run_zmelt({"check", file});
  CHECK(compound.status == 0);
  CHECK_THAT(compound.err, !Contains("warning"));
  CHECK_THAT(run_zmelt({"check", file, "--set", "/system/structure=alloy.xyz"}).err,
             Contains("solid solution"));
}

}  // namespace
}  // namespace zmelt::test
