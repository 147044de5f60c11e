#include "support/argon.hpp"
#include "support/campaign.hpp"

namespace zmelt::test {
namespace {

TEST_CASE(
    "A sweep gives what each pipeline gives alone, and a new value computes only its own runs") {
  const std::string scan = R"("window_ps": 4, "runs": 2,
      "initial_temperatures_K": {"from": 11000, "to": 16000, "count": 26})";
  const std::string curve = R"(, {"plugin": "z-curve", "input": "melts", "resamples": 100})";
  const Campaign sweep(synthetic_pipeline(scan, curve + R"(, {"plugin": "sweep", "input": "z-curve",
      "setting": "/system/limit_K", "values": [12000, 13000]})"));
  REQUIRE(sweep.run().status == 0);
  const Table table = read_csv(sweep.scratch.path("out/sweep/sweep.csv"));
  const Campaign alone(synthetic_pipeline(scan, curve, R"(, "limit_K": 13000)"));
  CHECK(alone.table() == read_file(sweep.scratch.path("out/melts@13000/runs.csv")));
  const Value expected = read_json(alone.scratch.path("out/z-curve/summary.json"));
  CHECK(table.column("melting_temperature_high_K").numbers.at(1) ==
        Approx(expected.at("melting_temperature_K").at("high").number()));

  sweep.rewrite("UPDATE runs SET steps = 0");
  REQUIRE(sweep.run({"--set", "/stages/sweep/values=[12000,12500,13000]"}).status == 0);
  CHECK(sweep.query("SELECT count(*) FROM runs WHERE steps > 0") == 52);
}

TEST_CASE("A sweep of the lattice changes the cell, and every value is checked before any work") {
  const Campaign sweep(argon_pipeline(3, R"(
      {"name": "melts", "plugin": "ensemble", "window_ps": 0.8, "runs": 1, "settle_ps": 0.4,
       "initial_temperatures_K": [6000, 8000, 10000, 20000, 24000, 28000]},
      {"plugin": "z-curve", "input": "melts", "resamples": 100},
      {"plugin": "sweep", "input": "z-curve", "cells": [3, 4]})",
                                      6.3));
  const Outcome refused = sweep.run({"--set", "/stages/sweep/cells=[3,4.5]"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("(with /system/lattice/cells = [4.5,4.5,4.5])"));
  CHECK(sweep.stored() == -1);
  REQUIRE(sweep.run().status == 0);
  CHECK(read_csv(sweep.scratch.path("out/sweep/sweep.csv")).column("atoms").numbers ==
        std::vector<double>{108, 256});
}

TEST_CASE("A sweep of any other stage gathers the numbers of its summary") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(argon_pipeline(3, R"({"plugin": "trajectory", "steps": 0},
      {"plugin": "sweep", "input": "trajectory", "cells": [3, 5]})"));
  REQUIRE(outcome.status == 0);
  // The static energies, from LAMMPS.
  CHECK_THAT(
      read_csv(scratch.path("out/sweep/sweep.csv")).column("initial_total_energy_eV").numbers,
      Catch::Matchers::Approx(std::vector{69.4566932522, 321.558765056}).epsilon(1e-5));
}

TEST_CASE("A sweep of an ensemble over cell sizes finds the exponent of its rate") {
  const Campaign sweep(synthetic_pipeline(
      R"("window_ps": 6, "settle_ps": 0.4, "runs": 150, "initial_temperatures_K": [12900, 13100])",
      R"(, {"plugin": "sweep", "input": "melts", "cells": [5, 6, 8], "latency_ps": 0.5},
         {"plugin": "infer", "input": "melts@8", "distribution": "delayed-exponential",
          "law": "nucleation", "effective_samples": 100, "atoms": 2048},
         {"name": "unsaid", "plugin": "infer", "input": "melts@8",
          "distribution": "delayed-exponential", "law": "nucleation", "effective_samples": 100})",
      R"(, "shape": 1, "cells": [5, 5, 5])"));
  REQUIRE(sweep.run().status == 0);
  const Value summary = read_json(sweep.scratch.path("out/sweep/summary.json"));
  CHECK(summary.at("size_exponent").at("value").number() == Approx(1).margin(0.25));
  CHECK(summary.at("steps_in_size").list().size() == 2);
  // A later stage takes the number of atoms from its own input.
  CHECK(read_json(sweep.scratch.path("out/unsaid/summary.json")).at("findings") ==
        read_json(sweep.scratch.path("out/infer/summary.json")).at("findings"));
  // The rate is (slope · 500 K)² for 500 atoms.
  CHECK(read_csv(sweep.scratch.path("out/sweep/sweep.csv")).column("rate_per_ps").numbers.at(0) ==
        Approx(0.1406).epsilon(0.35));
}

TEST_CASE("Melting points are extrapolated to an infinite cell") {
  const Campaign sweep(synthetic_pipeline(
      R"("window_ps": 4, "runs": 2, "initial_temperatures_K": {"from": 11000, "to": 16000, "count": 26})",
      R"(, {"plugin": "z-curve", "input": "melts", "resamples": 100},
      {"plugin": "sweep", "input": "z-curve", "cells": [4, 5]})",
      R"(, "cells": [5, 5, 5])"));
  CHECK_THAT(sweep.run().out, Catch::Contains("two sizes cannot test"));
  const Table table = read_csv(sweep.scratch.path("out/sweep/sweep.csv"));
  const auto at = [&](const char* name, std::size_t row) {
    return table.column(name).numbers[row];
  };
  const auto half_width = [&](std::size_t row) {
    return (at("melting_temperature_high_K", row) - at("melting_temperature_low_K", row)) / 2;
  };
  const Value found = read_json(sweep.scratch.path("out/sweep/summary.json"))
                          .at("infinite_cell_melting_temperature_K");
  // Through two points, T_∞ = (N₂T₂ − N₁T₁)/(N₂ − N₁).
  CHECK(
      found.at("value").number() ==
      Approx((500 * at("melting_temperature_K", 1) - 256 * at("melting_temperature_K", 0)) / 244));
  CHECK(found.at("high").number() - found.at("value").number() ==
        Approx(std::hypot(500 * half_width(1), 256 * half_width(0)) / 244));
}

TEST_CASE("A repetition that fails leaves an empty row, and the others are still gathered") {
  const Campaign sweep(synthetic_pipeline(
      R"("window_ps": 4, "runs": 2, "initial_temperatures_K": {"from": 11000, "to": 16000, "count": 26})",
      R"(, {"plugin": "z-curve", "input": "melts", "resamples": 100},
      {"plugin": "sweep", "input": "z-curve", "setting": "/system/limit_K",
       "values": [12000, 90000, 13000]}, {"plugin": "report"})"));
  const Outcome outcome = sweep.run();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("stage \"z-curve@90000\" (z-curve) failed"));
  const Table table = read_csv(sweep.scratch.path("out/sweep/sweep.csv"));
  const std::vector<double>& melting_K = table.column("melting_temperature_K").numbers;
  CHECK(std::isnan(melting_K.at(1)));
  CHECK(melting_K.at(2) - melting_K.at(0) == Approx(500).margin(150));
  CHECK_THAT(read_file(sweep.scratch.path("out/report/index.html")),
             Catch::Contains("there is no melting point"));
}

TEST_CASE("A sweep of a setting that no earlier stage depends on is refused") {
  const Scratch scratch;
  scratch.write("runs.csv", "waiting_time_ps\n1\n");
  const Outcome outcome = scratch.run(argon_pipeline(3, R"(
      {"plugin": "import", "files": "runs.csv"}, {"plugin": "z-curve", "input": "import"},
      {"plugin": "sweep", "input": "z-curve", "cells": [3, 4]})",
                                                     6.3));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains("no earlier stage depends on /system/lattice/cells"));
}

TEST_CASE("Stages after a sweep never see a failed repetition as a result") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(
      fmt::format(R"({{"stages": [
      {{"name": "melts", "plugin": "import", "files": "{0}"}},
      {{"name": "m", "plugin": "melting-point", "input": "melts"}},
      {{"name": "post", "plugin": "infer", "input": "melts", {1}}},
      {{"plugin": "sweep", "input": "m", "setting": "/stages/m/shortest_mean_ps", "values": [1.5, 100]}},
      {{"name": "again", "plugin": "infer", "input": "melts@100", {1}}},
      {{"name": "point", "plugin": "melting-point", "input": "melts@100"}},
      {{"plugin": "predict", "input": "post@100", "temperatures_K": 6500}}]}})",
                  source_path("pipelines/data/argon-runs.csv"),
                  R"("law": "alfe", "distribution": "exponential", "effective_samples": 100)"));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("1 of the sweep's repetitions failed") &&
                              Catch::Contains("predict: warning: Not run"));
  CHECK(read_json(scratch.path("out/again/summary.json")).at("ranking").list().size() == 2);
}

TEST_CASE("A run that fails ends only its own repetition") {
  const Campaign sweep(synthetic_pipeline(
      R"("window_ps": 4, "runs": 2, "initial_temperatures_K": {"from": 11000, "to": 16000, "count": 26})",
      R"(, {"plugin": "z-curve", "input": "melts", "resamples": 100},
      {"plugin": "sweep", "input": "z-curve", "setting": "/system/failing_run", "values": [0, 7]})"));
  std::vector<std::string> launcher;
#ifdef ZMELT_WITH_MPI
  launcher = GENERATE(std::vector<std::string>(), mpirun(3));
#endif
  const Outcome outcome = sweep.run({}, launcher);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("told to fail"));
  const Table table = read_csv(sweep.scratch.path("out/sweep/sweep.csv"));
  CHECK(std::isnan(table.column("melting_temperature_K").numbers.at(0)));
  CHECK(table.column("melting_temperature_K").numbers.at(1) == Approx(5600).margin(400));
}

}  // namespace
}  // namespace zmelt::test
