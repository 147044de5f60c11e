// The stage "fit-eam", alone and before "free-energy", as a user runs them.
#include <csignal>

#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "fixtures.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// `fit` is the settings of that stage, which then does the work of the stage "phases".
std::string fitted_argon(const std::string& fit, const std::string& phases) {
  std::string pipeline = melting_argon(fcc, R"(, "input": "fit")" + phases);
  return pipeline.insert(pipeline.find(R"({"name": "phases")"),
                         R"({"name": "fit", "plugin": "fit-eam", )" + fit + "}, ");
}

TEST_CASE("A fit gives Pedersen's T_m for a small part of the work, on any threads or ranks",
          "[long]") {
  const std::string pipeline =
      fitted_argon(R"("pressures_GPa": 0.09114)", R"(, "atoms": 256, "precision_K": 1.5)");
  const Campaign campaign(pipeline);
  const std::string expected = tables_of(campaign);
  const Value summary = read_json(campaign.scratch.path("out/phases/summary.json"));
  CHECK(summary.at("melting_temperature_K").at("value").number() == Approx(95.84).epsilon(0.025));
  CHECK(summary.at("atom_steps").number() < 0.01 * summary.at("fitted_atom_steps").number());

  const Campaign killed(pipeline);
  Process job(killed.command({"--threads", "1"}));
  killed.wait_for_rows("tasks");
  job.signal(SIGKILL);
  CHECK(job.wait().status == 128 + SIGKILL);
#ifdef ZMELT_WITH_MPI
  CHECK(tables_of(killed, {}, mpirun(3)) == expected);
#endif
  CHECK(tables_of(killed) == expected);
  CHECK(tables_of(killed, {"--partial"}) == expected);
}

TEST_CASE("A fit that is spoiled on purpose still leads to Pedersen's T_m", "[long]") {
  // One fit sees only the nearest neighbours, and the other only argon at twice the density.
  const auto [fit, words] = GENERATE(table<std::string, std::string>(
      {{R"("pressures_GPa": 0.09114, "cutoff_A": 4.7)", "so switches correct the fit"},
       {R"("pressures_GPa": 10)", "use the potential itself"}}));
  const Campaign campaign(fitted_argon(fit, R"(, "atoms": 256, "precision_K": 2)"));
  const Outcome outcome = campaign.run({});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.out + outcome.err, Contains(words));
  const Value summary = read_json(campaign.scratch.path("out/phases/summary.json"));
  CHECK(summary.at("melting_temperature_K").at("value").number() == Approx(95.84).epsilon(0.035));
}

std::string fit_alone(const std::string& system) {
  return fmt::format(R"({{"system": {}, "stages": [{{"name": "fit", "plugin": "fit-eam"}}]}})",
                     system);
}

TEST_CASE("In LAMMPS, a compound's fitted file has the potential's forces, and a safe core",
          "[lammps-data]") {
  const std::string structure = source_path("pipelines/data/NiAl.cif");
  const auto in_lammps = [&](const std::string& file) {
    return fmt::format(
        R"({{"plugin": "lammps", "structure": "{}", "cells": [4, 4, 4], "timestep_fs": 4,
        "elements": ["Ni", "Al"], "pair_style": "eam/alloy", "pair_coeff": "* * {} Ni Al"}})",
        structure, file);
  };
  const Campaign campaign(fit_alone(in_lammps("NiAlH_jea.eam.alloy")));
  const Outcome outcome = campaign.run({});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("new cells of the liquid"));

  const auto original = create<System>(in_lammps("NiAlH_jea.eam.alloy"));
  const auto fitted =
      create<System>(in_lammps(campaign.scratch.path("out/fit/reference.eam.alloy")));
  const auto hot = original->start(2000, 1, 0);
  hot->advance(100);
  const Snapshot cell = hot->snapshot();
  const auto evaluator = fitted->coupling()->start_coupled(cell, 0, 0);
  const CellEvaluation found = evaluator->evaluate_cell(atoms::state_of(cell));
  double errors = 0;
  double forces = 0;
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    const Vector3 error =
        atoms::difference(found.forces_eV_per_A[atom], cell.forces_eV_per_A[atom]);
    errors += atoms::dot(error, error);
    forces += atoms::dot(cell.forces_eV_per_A[atom], cell.forces_eV_per_A[atom]);
  }
  CHECK(std::sqrt(errors / forces) < 0.05);
  CHECK(found.potential_energy_eV == Approx(hot->sample().potential_energy_eV).margin(128 * 0.005));

  for (const std::vector<std::size_t>& pair : {std::vector<std::size_t>{0, 0}, {0, 1}, {1, 1}}) {
    for (int tenths = 3; tenths <= 17; tenths += 2) {
      const PortableState dimer{
          {20, 20, 20}, {"Ni", "Al"}, pair, {{0, 0, 0}, {0.1 * tenths, 0, 0}}};
      CHECK(evaluator->evaluate_cell(dimer).forces_eV_per_A[1][0] > 1);
    }
  }
}

TEST_CASE("Silicon is seen to be beyond an EAM before any free energy", "[lammps-data][long]") {
  const Campaign campaign(fit_alone(
      R"({"plugin": "lammps", "lattice": {"type": "diamond", "constant_A": 5.43, "element": "Si"},
      "pair_style": "tersoff", "pair_coeff": "* * Si.tersoff Si", "timestep_fs": 1})"));
  const Outcome outcome = campaign.run({});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("An EAM cannot stand in"));
  CHECK(read_json(campaign.scratch.path("out/fit/summary.json")).at("fitted_eam").is_null());
}

TEST_CASE("A cutoff that does not suit the crystal is refused before any work") {
  const Campaign campaign(fitted_argon(GENERATE(R"("cutoff_A": 3)", R"("cutoff_A": 100)"), ""));
  const Outcome outcome = campaign.run({});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/cutoff_A: expected 4.08 to 17 Å"));
}

TEST_CASE("A salt is known by its ions' charge, and free energies go on without a fit") {
  const Scratch scratch;
  const Outcome outcome = run_zmelt(
      {"melt", "--structure", source_path("pipelines/data/NaCl.xyz"), "--pair-style",
       "born/coul/long 9", "--pair-coeff", "* * 0.21096 0.317 2.755 6.9906 -8.6757", "--set",
       R"(/system/charges_e={"Na": 1, "Cl": -1})", "--set", "/system/kspace_style=pppm 1e-5",
       "--set", "/stages/phases/budget_atom_steps=3e4", "--out", scratch.path("out")});
  CHECK_THAT(outcome.err, Contains("An EAM cannot stand in") && Contains("charges of 1.0 e"));
  // A fit's first runs would have been within this budget.
  CHECK_THAT(outcome.err, Contains("the budget ran out"));
  CHECK(read_json(scratch.path("out/phases/summary.json")).at("rounds").list().empty());
}

}  // namespace
}  // namespace zmelt::test
