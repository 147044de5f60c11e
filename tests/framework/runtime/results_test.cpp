// What stages make of each other's results, and of those already in the output folder.
#include <filesystem>

#include "support/campaign.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

const std::string four_runs = R"("initial_temperatures_K": 13500, "runs": 4, "window_ps": 9)";
const std::string then_compare = R"(, {"plugin": "compare", "input": "melts", "models": "gamma"})";

TEST_CASE("A run that two pooled stages simulated counts once, with its longer window") {
  const Campaign campaign(synthetic_pipeline(
      R"("initial_temperatures_K": [13000, 13500], "runs": 20, "window_ps": 2)",
      R"(, {"name": "longer", "plugin": "ensemble", "initial_temperatures_K": 13000, "runs": 10,
            "window_ps": 60},
           {"plugin": "compare", "input": ["melts", "longer"], "models": "exponential"})"));
  campaign.table();
  const Table fits = read_csv(campaign.scratch.path("out/compare/fits.csv"));
  CHECK(fits.column("runs").numbers == std::vector<double>{20, 20});
  CHECK(fits.column("melts").numbers.at(0) >= 10);
}

TEST_CASE("A stage does not write into a folder of the user's own files") {
  const Campaign campaign(synthetic_pipeline(four_runs));
  const std::string own = campaign.scratch.write("out/melts/runs.csv", "mine");
  for (const Outcome& outcome : {campaign.run(), campaign.run({"--fresh"})}) {
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("files that zmelt did not write"));
  }
  CHECK(read_file(own) == "mine");
}

TEST_CASE("Results that a command did not renew are named") {
  const Campaign campaign(synthetic_pipeline(four_runs, then_compare));
  CHECK_THAT(campaign.run().err, !Contains("earlier command"));
  CHECK_THAT(campaign.run({"--set", "/stages/1/name=fits"}).err,
             Contains("may not match this pipeline: compare\n"));
  const Outcome failed = campaign.run(
      {"--set", R"(/stages/1={"name": "fits", "plugin": "melting-point", "input": "melts"})"});
  CHECK(failed.status == 1);
  CHECK_THAT(failed.err, Contains("may not match this pipeline: compare, fits\n"));
}

TEST_CASE("An analysis of a partial campaign says so in its own summary") {
  const Campaign campaign(synthetic_pipeline(four_runs, then_compare));
  const auto summary = [&] { return read_json(campaign.scratch.path("out/compare/summary.json")); };
  campaign.table();
  CHECK(summary().find("partial") == nullptr);
  campaign.table({"--partial", "--set", "/stages/0/runs=8"});
  CHECK(summary().at("partial").boolean());
}

}  // namespace
}  // namespace zmelt::test
