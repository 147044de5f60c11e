#include <csignal>
#include <random>

#include "support/campaign.hpp"
#include "support/lammps.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// Lennard-Jones argon, which melts at 95.84 K at this pressure (Pedersen, J. Chem. Phys. 139,
/// 104102). `stage` is more settings, and `before` is earlier stages; each ends with a comma.
std::string small_argon(const std::string& stage = R"("pressures_GPa": 0.09114, "precision_K": 3,)",
                        const std::string& before = "") {
  return fmt::format(
      R"({{"system": {{"lattice": {{"type": "fcc", "constant_A": 5.4, "cells": [3, 3, 3], "element": "Ar"}}, "mass_amu": 39.948,
      "potential": {{"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 8.525}},
      "integrator": {{"plugin": "beeman", "timestep_fs": 24}}}},
      "stages": [{} {{"name": "point", "plugin": "coexistence", {} "atoms": 1000}}]}})",
      before, stage);
}

std::string curve_of(const Campaign& campaign, const std::vector<std::string>& arguments = {},
                     const std::vector<std::string>& launcher = {}) {
  const Outcome outcome = campaign.run(arguments, launcher);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return read_file(campaign.scratch.path("out/point/curve.csv"));
}

std::int64_t tasks_in(const Campaign& campaign) {
  return campaign.query("SELECT count(result) FROM tasks");
}

TEST_CASE("A sweep gathers coexistence as melting points, with the sizes of its own cells") {
  std::string pipeline = small_argon();
  pipeline.insert(pipeline.rfind(']'), R"(, {"plugin": "sweep", "input": "point",
      "setting": "/stages/point/atoms", "values": [1000, 4000]})");
  const Campaign campaign(pipeline);
  campaign.run({"--partial"});
  const Table table = read_csv(campaign.scratch.path("out/sweep/sweep.csv"));
  CHECK(table.column("melting_temperature_low_K").numbers.size() == 2);
  CHECK(table.column("atoms").numbers.at(1) == Approx(4000).epsilon(0.2));
}

TEST_CASE(
    "Coexistence finds the Lennard-Jones melting point, with the same bytes however it is run",
    "[long]") {
  const Campaign campaign(small_argon());
  const Outcome first_run = campaign.run({"--threads", "2"});
  CHECK_THAT(first_run.err, Contains("point: first guess") &&
                                Contains("point: pilots, T_m perhaps") && Contains("T_m so far 9"));
  CHECK_THAT(first_run.out, Contains("The fcc Ar and its melt coexist"));
  const std::string expected = curve_of(campaign);
  const Table curve = parse_csv(expected);
  CHECK_THAT(
      expected,
      Catch::StartsWith(
          "pressure_GPa,melting_temperature_K,melting_temperature_low_K,melting_temperature_high_K,"
          "latent_heat_eV,solid_volume_A3,liquid_volume_A3,slope_K_per_GPa\n"));
  CHECK(curve.column("melting_temperature_K").numbers.at(0) == Approx(95.84).epsilon(0.02));
  const Value summary = read_json(campaign.scratch.path("out/point/summary.json"));
  for (const char* key :
       {"latent_heat_eV", "solid_volume_A3", "liquid_volume_A3", "slope_K_per_GPa"}) {
    CHECK(summary.at(key).at("value").number() == Approx(curve.column(key).numbers.at(0)));
    CHECK(summary.at(key).at("low").number() < summary.at(key).at("high").number());
  }
  const std::string frame = read_file(campaign.scratch.path("out/point/final.xyz"));
  CHECK_THAT(frame,
             Catch::StartsWith("1024\nLattice=") && Contains(" 1\nAr ") && Contains(" 0\nAr "));

  const Campaign killed(small_argon());
  std::mt19937 random(1);
  // A fast processor gets fewer kills, so that work is still left after the last.
  for (int attempt = 0; attempt < 5 && (attempt < 2 || 2 * tasks_in(killed) < tasks_in(campaign));
       ++attempt) {
    Process process(
        killed.command({"--threads", std::to_string(1 + attempt % 3), "--checkpoint-s", "0.02"}));
    std::this_thread::sleep_for(std::chrono::milliseconds(550 + random() % 400));
    process.signal(SIGKILL);
    CHECK(process.wait().status == 128 + SIGKILL);
  }
  {
    // A random moment may find no checkpoint stored, so the last kill waits for one.
    const Process process(killed.command({"--threads", "1", "--checkpoint-s", "0.02"}));
    killed.wait_for_rows("tasks WHERE checkpoint IS NOT NULL");
  }
  CHECK_THAT(run_zmelt({"status", killed.scratch.path("out")}).out,
             Contains("tasks planned so far"));
  CHECK_THAT(killed.run({"--partial"}).err, Contains("not finished"));
  CHECK(curve_of(killed, {"--threads", "3"}) == expected);
#ifdef ZMELT_WITH_MPI
  CHECK(curve_of(Campaign(small_argon()), {"--threads", "1"}, mpirun(3)) == expected);
#endif

  // Another processor rounds differently, and must still find every stored task.
  setenv("ZMELT_VECTOR_TARGET", "portable", 1);
  CHECK(curve_of(campaign, {"--partial"}) == expected);
  unsetenv("ZMELT_VECTOR_TARGET");

  // Marked, so that a task computed again would show.
  const std::int64_t before = tasks_in(campaign);
  campaign.query("UPDATE tasks SET zmelt_version = 'old'");
  const std::string longer =
      curve_of(campaign, {"--set", "/stages/point/pressures_GPa=[0.09114, 0.13]"});
  CHECK_THAT(longer, Catch::StartsWith(expected));
  const Table both = parse_csv(longer);
  const std::vector<double>& slopes = both.column("slope_K_per_GPa").numbers;
  const std::vector<double>& melting_K = both.column("melting_temperature_K").numbers;
  CHECK(melting_K[1] - melting_K[0] ==
        Approx((0.13 - 0.09114) * (slopes[0] + slopes[1]) / 2).margin(2));

  const Value first =
      read_json(campaign.scratch.path("out/point/summary.json")).at("points").list().at(0);
  const double budget = 1.7 * first.at("atom_steps").number();
  const Outcome finer = campaign.run({"--set", "/stages/point/precision_K=0.01", "--set",
                                      fmt::format("/stages/point/budget_atom_steps={}", budget)});
  CHECK_THAT(finer.err, Contains("the budget ran out"));
  const Value second =
      read_json(campaign.scratch.path("out/point/summary.json")).at("points").list().at(0);
  CHECK(second.at("replicas").number() > first.at("replicas").number());
  CHECK(second.at("atom_steps").number() <= budget);
  CHECK(campaign.query("SELECT count(*) FROM tasks WHERE zmelt_version = 'old'") == before);
}

TEST_CASE("A Z-method estimate is checked at its own pressure", "[long]") {
  const Campaign campaign(small_argon(R"("input": "z", "precision_K": 3,)", R"(
      {"name": "melts", "plugin": "ensemble", "initial_temperatures_K": {"from": 200, "to": 330, "count": 27},
       "runs": 1, "window_ps": 60, "settle_ps": 10, "sample_interval_ps": 0.1},
      {"name": "z", "plugin": "z-curve", "input": "melts", "resamples": 100},)"));
  curve_of(campaign,
           {"--set", "/system/lattice/cells=[4,4,4]", "--set", "/system/lattice/constant_A=5.6"});
  const Value z = read_json(campaign.scratch.path("out/z/summary.json"));
  const Value point = read_json(campaign.scratch.path("out/point/summary.json"));
  const auto value = [](const Value& summary, const char* key) {
    return summary.at(key).at("value").number();
  };
  CHECK(point.at("pressure_GPa").number() == Approx(value(z, "pressure_GPa")).margin(1e-4));
  const double factor = point.at("z_method_temperature_factor").number();
  CHECK(value(point, "z_method_bias_K") ==
        Approx(factor * value(z, "melting_temperature_K") - value(point, "melting_temperature_K")));
  // Beeman's velocities read high, here by a few tenths of a percent.
  CHECK(256 / 255.0 / factor == Approx(1.005).margin(0.003));
  CHECK(point.at("points").list().at(0).at("z_method_lattice_constant_A").number() ==
        Approx(5.6).epsilon(0.01));
}

TEST_CASE("A pressure that has no melting point is named, and costs the others nothing", "[long]") {
  const Campaign campaign(small_argon(R"("pressures_GPa": [-0.08, 0.09114], "precision_K": 3,)"));
  const Outcome outcome = campaign.run();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("At -0.08 GPa there is no melting point") && Contains("boils"));
  CHECK_THAT(outcome.out, Contains("At 0.09114 GPa, T_m = 9"));
  CHECK_THAT(read_file(campaign.scratch.path("out/point/curve.csv")), Contains("\n-0.08,,,,,,,\n"));
}

TEST_CASE("A crystal that is unstable never gives a melting point", "[long]") {
  const auto [type, constant] =
      GENERATE(table<std::string, std::string>({{"sc", "3.6"}, {"bcc", "4.3"}}));
  const Campaign campaign(small_argon());
  const Outcome outcome = campaign.run(
      {"--set", "/system/lattice/type=" + type, "--set", "/system/lattice/constant_A=" + constant});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("there is no melting point: the crystal is unstable") &&
                              Contains("the " + type + " Ar became is in transformed.xyz"));
  CHECK_THAT(read_file(campaign.scratch.path("out/point/transformed.xyz")),
             Contains("\nLattice=") && Contains("\nAr "));
}

TEST_CASE("A crushing pressure is blamed, and not the timestep") {
  const Outcome outcome = Campaign(small_argon(R"("pressures_GPa": 10000,)")).run();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("the pressure is over twenty times") && !Contains("timestep"));
}

TEST_CASE("The check counts the memory that the results of many pressures take", "[long]") {
  const Campaign campaign(small_argon(R"("pressures_GPa": {"from": 0, "to": 1, "count": 200},)"));
  const Outcome outcome =
      Process({"prlimit", "--as=1000000000", zmelt_path(), "check", campaign.scratch.path("p.json"),
               "--threads", "1", "--set", "/stages/point/atoms=40000"})
          .wait();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("GB of memory") && Contains("Its results take"));
}

TEST_CASE("A failing simulation or a budget that is too small is named") {
  const auto [change, status, message] = GENERATE(table<std::string, int, std::string>(
      {{"/system/integrator/timestep_fs=400", 1, "too long?"},
       {"/stages/point/budget_atom_steps=1e6", 2, "budget is too small"}}));
  const Outcome outcome = Campaign(small_argon()).run({"--set", change});
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("A system without a thermostat, or without a crystal, is refused before any work") {
  const auto [system, message] = GENERATE(table<std::string, std::string>(
      {{R"({"plugin": "synthetic"})", "needs a thermostat and a barostat"},
       {R"({"structure": ")" + source_path("tests/data/cells/liquid.xyz") + R"(", "mass_amu": 40,
            "potential": {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 6},
            "integrator": {"plugin": "beeman", "timestep_fs": 1}})",
        "needs a crystal"}}));
  const Campaign campaign(small_argon());
  const Outcome outcome = campaign.run({"--set", "/system=" + system});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK_FALSE(std::filesystem::exists(campaign.scratch.path("out")));
}

TEST_CASE("melt writes a pipeline from a potential's file, and names a run that leaves its table",
          "[lammps-data]") {
  const Scratch scratch;
  std::vector<std::string> command = {
      "melt",     "Cu_mishin1.eam.alloy", "--pressure-GPa", "300",
      "--method", "coexistence",          "--out",          scratch.path("out")};
  const Outcome outcome = run_zmelt(command);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("leaves the potential's table"));
  const Value pipeline = read_json(scratch.path("out/pipeline.json"));
  CHECK(pipeline.at("system").at("lattice").at("element").text() == "Cu");
  CHECK(pipeline.at("system").at("lattice").at("constant_A").number() == 3.615);
  CHECK_THAT(pipeline.at("title").text(), Contains("fcc Cu"));
  CHECK(pipeline.at("stages").list().at(0).at("name").text() == "point");
  CHECK(std::filesystem::exists(scratch.path("out/report/index.html")));
  CHECK_THAT(
      run_zmelt({"run", scratch.path("out/pipeline.json"), "--out", scratch.path("out")}).err,
      Contains("leaves the potential's table"));

  command.insert(command.end(), {"--lattice", "BCC"});
  CHECK(run_zmelt(command).status == 2);
  CHECK(read_json(scratch.path("out/pipeline.json")) == pipeline);
}

TEST_CASE("melt asks for what a file lacks", "[lammps-data]") {
  const Scratch scratch;
  std::string text = read_file(lammps_potentials + "Cu_mishin1.eam.alloy");
  const std::string file = scratch.write(
      "plain.eam.alloy", text.replace(text.find("3.61500000000000021316 FCC"), 26, "0 dummy"));
  const auto [arguments, message] = GENERATE_COPY(table<std::vector<std::string>, std::string>(
      {{{"AlCu.eam.alloy"},
        "give their crystal with --structure FILE, or choose one with --element"},
       {{"AlCu.eam.alloy", "--structure", source_path("pipelines/data/NiAl.cif")},
        "the structure has Ni, but AlCu.eam.alloy is not for that element"},
       {{"AlCu.eam.alloy", "--element", "Fe"}, R"(has no "Fe"; it has "Al", "Cu")"},
       {{"plain"}, "--lattice fcc"},
       {{"plain", "--lattice", "fcc"}, "--lattice-constant-A"},
       {{"absent.eam"}, "no such file"}}));
  std::vector<std::string> command = {"melt", "--out", scratch.path("out")};
  for (const std::string& word : arguments) {
    command.push_back(word == "plain" ? file : word);
  }
  const Outcome outcome = run_zmelt(command);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

}  // namespace
}  // namespace zmelt::test
