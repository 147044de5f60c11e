#include <algorithm>
#include <cmath>
#include <filesystem>

#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

std::string importing(const std::string& settings) {
  return R"({"format": 1, "stages": [{"name": "mine", "plugin": "import", )" + settings + "}]}";
}

TEST_CASE("Import keeps the LAMMPS runs, and its means agree with R's") {
  const Scratch scratch;
  const std::string original = read_file(source_path("tests/data/lammps-runs.csv"));
  scratch.write("runs.csv", original);
  const Outcome outcome = scratch.run(importing(R"("files": "runs.csv")"));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(read_file(scratch.path("out/mine/runs.csv")) == parse_csv(original).csv());

  const Table ours = read_csv(scratch.path("out/mine/temperatures.csv"));
  const Table from_r = read_csv(source_path("tests/data/runs/temperatures.csv"));
  REQUIRE(from_r.columns.size() == ours.columns.size());
  for (const Column& theirs : from_r.columns) {
    INFO(theirs.name);
    CHECK(std::ranges::equal(ours.column(theirs.name).numbers, theirs.numbers,
                             [](double a, double b) {
                               return std::isnan(b) ? std::isnan(a) : std::abs(a - b) <= 1e-12 * b;
                             }));
  }
}

TEST_CASE("Import pools each file once, sorts the runs and numbers them apart") {
  const Scratch scratch;
  std::filesystem::create_directory(scratch.path("set [1]"));
  scratch.write("set [1]/a.csv", "T0,run,tw_ps\n1400,0,1\n1300,0,2\n");
  scratch.write("set [1]/b.csv", "T0,run,tw_ps\n1300,0,\n");
  const std::string pipeline = scratch.write(
      "set [1]/pipeline.json", importing(R"("files": ["*.csv", "./a.csv"], "window_ps": 9)"));
  REQUIRE(run_zmelt({"run", pipeline, "--out", scratch.path("out")}).status == 0);
  CHECK_THAT(read_file(scratch.path("out/mine/runs.csv")),
             Catch::EndsWith("GPa,source\n1300,0,1,2,9,,,,,,a.csv\n1300,1,0,,9,,,,,,b.csv\n"
                             "1400,0,1,1,9,,,,,,a.csv\n"));
  CHECK(read_json(scratch.path("out/mine/summary.json")).at("files").number() == 2);
}

TEST_CASE("Import counts a table that is there twice once, and warns") {
  const Scratch scratch;
  scratch.write("a.csv", "run,tw_ps\n0,1\n1,2\n");
  scratch.write("a copy.csv", "run,tw_ps\n0,1\n1,2\n");
  CHECK_THAT(scratch.run(importing(R"("files": "*.csv")")).err, Catch::Contains("imported twice"));
  CHECK(read_csv(scratch.path("out/mine/runs.csv")).rows() == 2);
}

TEST_CASE("Many short tables whose waiting times tie by chance all count") {
  const Scratch scratch;
  for (int file = 0; file < 200; ++file) {
    scratch.write(std::to_string(file) + ".csv", "run,tw_ps\n0," + std::to_string(1 + file % 7) +
                                                     "\n1," + std::to_string(1 + file % 5) + "\n");
  }
  REQUIRE(scratch.run(importing(R"("files": "*.csv")")).status == 0);
  CHECK(read_csv(scratch.path("out/mine/runs.csv")).rows() == 400);
}

TEST_CASE("A missing file is bad input before any work, and a bad row is bad input too") {
  const Scratch scratch;
  scratch.write("a.csv", "tw_ps\n1\n-2\n");
  const Outcome absent = scratch.run(importing(R"("files": ["a.csv", "b*.csv"])"));
  CHECK(absent.status == 2);
  CHECK_THAT(absent.err, Catch::Contains("/stages/0/files/1/path: there is no file \"b*.csv\""));
  CHECK_FALSE(std::filesystem::exists(scratch.path("out")));
  const Outcome negative = scratch.run(importing(R"("files": "a.csv")"));
  CHECK(negative.status == 2);
  CHECK_THAT(negative.err, Catch::Contains("a.csv: line 3"));
}

}  // namespace
}  // namespace zmelt::test
