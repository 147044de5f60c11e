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

TEST_CASE("Runs that reach a stage by two ways count once, with a warning") {
  const Campaign campaign(synthetic_pipeline(
      R"("initial_temperatures_K": [13000, 13500], "runs": 30, "window_ps": 4)"));
  const std::string table = campaign.table();
  campaign.scratch.write("copy.csv", table);
  campaign.scratch.write(
      "other.csv",
      Campaign(read_file(campaign.scratch.path("p.json"))).table({"--set", "/seed=2"}));
  // Sorted by hand, and with only the waiting times kept.
  Table bare("", {"initial_temperature_K", "melted", "waiting_time_ps", "window_ps"});
  const Table runs = parse_csv(table);
  for (std::size_t row = runs.rows(); row-- > 0;) {
    const auto cell = [&](std::size_t i) { return runs.column(bare.columns[i].name).numbers[row]; };
    bare.add_row({cell(0), cell(1), cell(2), cell(3)});
  }
  campaign.scratch.write("bare.csv", bare.csv());
  for (const auto& [file, first, expected] : {std::tuple("copy.csv", "melts", 30.0),
                                              {"copy.csv", "a", 30.0},
                                              {"bare.csv", "a", 30.0},
                                              {"other.csv", "melts", 60.0}}) {
    campaign.scratch.write(
        "p.json", synthetic_pipeline(
                      R"("initial_temperatures_K": [13000, 13500], "runs": 30, "window_ps": 4)",
                      fmt::format(R"(, {{"name": "a", "plugin": "import", "files": "copy.csv"}},
            {{"name": "b", "plugin": "import", "files": "{}"}},
            {{"plugin": "compare", "input": ["{}", "b"], "models": "exponential"}})",
                                  file, first)));
    const Outcome outcome = campaign.run();
    CAPTURE(file, first, outcome.err);
    CHECK(read_csv(campaign.scratch.path("out/compare/fits.csv")).column("runs").numbers ==
          std::vector<double>(2, expected));
    CHECK((outcome.err.find("60 of the runs in \"b\" are also in") != std::string::npos) ==
          (expected == 30));
  }
}

TEST_CASE("Pooling runs with other energies at one initial temperature draws a warning") {
  const Scratch scratch;
  const std::string header = "initial_temperature_K,waiting_time_ps,energy_eV\n";
  scratch.write("a.csv", header + "13000,1.5,1161.7\n13000,2.5,1161.7\n");
  scratch.write("near.csv", header + "13000,3.5,1160\n13000,4.5,1160\n");
  scratch.write("far.csv", header + "13000,3.5,1100\n13000,4.5,1100\n");
  const std::string pipeline = R"({"stages": [{"name": "a", "plugin": "import", "files": "a.csv"},
      {"name": "b", "plugin": "import", "files": "near.csv"},
      {"plugin": "compare", "input": ["a", "b"], "models": "exponential"}]})";
  const auto unlike = Catch::Contains("an energy of 1100 eV and others of 1161.7 eV");
  CHECK_THAT(scratch.run(pipeline).err, !Catch::Contains("energy"));
  CHECK_THAT(scratch.run(pipeline, {"--set", "/stages/b/files=far.csv"}).err, unlike);
  CHECK_THAT(scratch.run(pipeline, {"--set", R"(/stages/a/files=["a.csv", "far.csv"])"}).err,
             unlike);
}

TEST_CASE("A copy of a campaign is found when it is rounded, thinned or cut down") {
  const Table whole = read_csv(source_path("pipelines/data/argon-runs.csv"));
  const auto [columns, stride, digits] = GENERATE(
      table<std::size_t, std::size_t, int>({{10, 1, 3}, {10, 1, 5}, {10, 1, 6}, {5, 2, 15}}));
  Table copy("", {});
  for (std::size_t i = 0; i < columns; ++i) {
    copy.columns.push_back({whole.columns[i].name, {}, {}});
    for (std::size_t row = 0; row < whole.rows(); row += stride) {
      copy.columns[i].numbers.push_back(std::stod(fmt::format(
          "{:.{}g}", whole.columns[i].numbers[row], i == 0 ? std::max(digits, 5) : digits)));
    }
  }
  const Scratch scratch;
  scratch.write("a.csv", whole.csv());
  scratch.write("b.csv", copy.csv());
  const Outcome outcome =
      scratch.run(R"({"stages": [{"plugin": "import", "files": ["a.csv", "b.csv"]}]})");
  CAPTURE(columns, stride, digits, outcome.err);
  CHECK(read_csv(scratch.path("out/import/runs.csv")).rows() == whole.rows());
}

TEST_CASE("Copies with two windows and no run numbers count once, whichever holds fewer runs") {
  const Table whole = read_csv(source_path("pipelines/data/argon-runs.csv"));
  const auto cut_to = [&](double window_ps, std::size_t stride) {
    Table copy("", {"initial_temperature_K", "melted", "waiting_time_ps", "window_ps"});
    for (std::size_t row = 0; row < whole.rows(); row += stride) {
      const double waiting_ps = whole.column("waiting_time_ps").numbers[row];
      const bool melted = waiting_ps <= window_ps;
      copy.add_row({whole.column("initial_temperature_K").numbers[row], melted ? 1 : 0,
                    melted ? waiting_ps : missing, window_ps});
    }
    return copy.csv();
  };
  const auto [short_stride, long_stride] =
      GENERATE(table<std::size_t, std::size_t>({{1, 1}, {2, 1}, {1, 2}}));
  const Scratch scratch;
  scratch.write("a.csv", cut_to(10, short_stride));
  scratch.write("b.csv", cut_to(50, long_stride));
  const Outcome outcome = scratch.run(R"({"stages": [{"plugin": "import", "files": "*.csv"}]})");
  CAPTURE(short_stride, long_stride, outcome.err);
  const Table pooled = read_csv(scratch.path("out/import/runs.csv"));
  CHECK(pooled.rows() == whole.rows());
  CHECK(std::ranges::count(pooled.column("window_ps").numbers, 50) ==
        static_cast<std::ptrdiff_t>(whole.rows() / long_stride));
}

TEST_CASE("Independent runs all count, even where every waiting time is the same") {
  const Scratch scratch;
  for (const int seed : {1, 2}) {
    scratch.write(
        fmt::format("{}.csv", seed),
        Campaign(
            synthetic_pipeline(fmt::format(
                R"("initial_temperatures_K": [14000, 20000, 30000, 40000, 50000], "runs": 20, "window_ps": {})",
                3 + seed)))
            .table({"--set", fmt::format("/seed={}", seed)}));
  }
  const Outcome outcome = scratch.run(R"({"stages": [{"plugin": "import", "files": "*.csv"}]})");
  INFO(outcome.err);
  CHECK(read_csv(scratch.path("out/import/runs.csv")).rows() == 200);
}

}  // namespace
}  // namespace zmelt::test
