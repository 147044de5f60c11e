#include "support/traces.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

Outcome run_import(const Scratch& scratch, const std::string& settings) {
  return scratch.run(R"({"stages": [{"plugin": "import", )" + settings + "}]}");
}

std::vector<double> initial_temperatures(const Scratch& scratch) {
  return read_csv(scratch.path("out/import/runs.csv")).column("initial_temperature_K").numbers;
}

const std::string plain_trace = "time_ps,T\n" + rows("{1},{2}\n");

TEST_CASE("What detect prints, fit reads") {
  const Scratch scratch;
  const Outcome detected =
      run_zmelt({"detect", scratch.write("a [1]*.csv", plain_trace),
                 scratch.write("b", "step T\n" + rows("{0} {2}\n")), "--timestep-fs", "3"});
  REQUIRE(detected.status == 0);
  CHECK(parse_csv(detected.out).column("waiting_time_ps").numbers == std::vector{1.01, 3.03});
  const Outcome fitted = run_zmelt({"fit", scratch.write("runs.csv", detected.out)});
  REQUIRE(fitted.status == 0);
  const Table fits = parse_csv(fitted.out);
  CHECK(fits.column("model").texts.at(0) == "exponential");
  CHECK(fits.column("rate_per_ps").numbers.at(0) == Approx(2 / 4.04));
}

TEST_CASE("The commands take names literally, and their errors name flags") {
  const Scratch scratch;
  const std::string trace = scratch.write("a.csv", plain_trace);
  const auto check_refusal = [](const std::vector<std::string>& arguments, const char* cause) {
    const Outcome outcome = run_zmelt(arguments);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, Contains(cause) && !Contains("/stages"));
  };
  check_refusal({"detect", scratch.path("*.csv")}, "*.csv: cannot be read");
  check_refusal({"detect", trace, "--timestep-fs", "0"}, "--timestep-fs");
  check_refusal({"fit", trace, "--window-ps", "nan"}, "--window-ps");
  check_refusal({"fit", source_path("tests/data/traces/metal.log")}, "zmelt detect");
}

TEST_CASE("Import tells traces from tables, and source names stay text") {
  const Scratch scratch;
  for (const char* name : {"=1.dat", "+1.dat", "-1.dat", "@1.dat"}) {
    scratch.write(name, plain_trace);
  }
  scratch.write("table.dat", "T,time\n900,1\n900,2.5\n900,3\n900,7\n900,8\n");
  REQUIRE(run_import(scratch, R"("files": "*.dat")").status == 0);
  CHECK(initial_temperatures(scratch).size() == 9);
  CHECK_THAT(
      read_file(scratch.path("out/import/runs.csv")),
      Contains(",'=1.dat") && Contains(",'+1.dat") && Contains(",'-1.dat") && Contains(",'@1.dat"));
}

TEST_CASE("A table's rows that are pooled with other runs name their file, unless they have one") {
  const Scratch scratch;
  scratch.write("a.csv", "T0,waiting_time_ps\n900,1\n");
  scratch.write("b.csv", "T0,waiting_time_ps,source\n950,2,first.log\n1000,3,\n");
  REQUIRE(run_import(scratch, R"("files": "*.csv")").status == 0);
  CHECK(read_csv(scratch.path("out/import/runs.csv")).column("source").texts ==
        std::vector<std::string>{"a.csv", "first.log", "b.csv"});
}

TEST_CASE("An unreadable file fails the stage, or is skipped and listed") {
  const Scratch scratch;
  scratch.write("a.csv", plain_trace);
  scratch.write("b.csv", plain_trace + "3,hot\n");
  const Outcome failed = run_import(scratch, R"("files": "*.csv")");
  CHECK(failed.status == 2);
  CHECK_THAT(failed.err, Contains("b.csv: line 103") && Contains("skip_unreadable"));
  const Outcome skipped = run_import(scratch, R"("files": "*.csv", "skip_unreadable": true)");
  REQUIRE(skipped.status == 0);
  CHECK_THAT(skipped.err, Contains("Skipped") && Contains("b.csv: line 103"));
  CHECK(read_csv(scratch.path("out/import/skipped.csv")).column("source").texts ==
        std::vector<std::string>{"b.csv"});
  CHECK(initial_temperatures(scratch) == std::vector{2000.0});
  CHECK(run_import(scratch, R"("files": "b.csv", "skip_unreadable": true)").status == 2);
}

TEST_CASE("A trace with a thermostat is not pooled with runs at constant energy") {
  const Outcome outcome = run_zmelt({"detect", source_path("tests/data/traces/metal.log"),
                                     source_path("tests/data/traces/thermostat.log")});
  CHECK(parse_csv(outcome.out).rows() == 1);
  CHECK_THAT(outcome.err, Contains("thermostat.log: it was left out"));
}

TEST_CASE("Files are joined in the order of their numbers") {
  const Scratch scratch;
  scratch.write("log.9", fixture("first-half.log"));
  scratch.write("log.10", fixture("second-half.log"));
  REQUIRE(run_import(scratch, R"("files": {"path": "log.*", "join": true})").status == 0);
  CHECK(read_csv(scratch.path("out/import/runs.csv")).column("window_ps").numbers ==
        std::vector{0.6});
}

TEST_CASE("Traces are grouped by their first sample, else by a setting, else by energy") {
  const Scratch scratch;
  const auto write = [&](const char* name, const std::string& energy, int first, double scale) {
    std::string text = "time_ps,T,etot_eV\n";
    for (int i = first; i <= 100; ++i) {
      text += fmt::format("{},{},{}{}\n", 0.02 * i, scale * (i == 0 ? 2 : 1) + i % 3 - 1, energy,
                          i % 2);
    }
    scratch.write(name, text);
  };
  write("shown.csv", "50.0", 0, 1000.5);
  write("like-shown.csv", "50.00", 1, 1000);
  write("set.csv", "70.0", 1, 1200);
  write("hot-1.csv", "90.0", 1, 1400);
  write("hot-2.csv", "90.00", 1, 1400);
  write("hotter.csv", "100.0", 1, 1500);
  const Outcome outcome = run_import(
      scratch, R"("files": [{"path": "set.csv", "initial_temperature_K": 2400}, "*.csv"])");
  CHECK_THAT(outcome.err, Contains("only estimates"));
  CHECK_THAT(
      initial_temperatures(scratch),
      Catch::Matchers::Approx(std::vector<double>{2000, 2000, 2400, 2800, 2800, 3000}).margin(0.5));
}

TEST_CASE("An unmelted run that is as cold as the others' liquid draws a warning") {
  const Scratch scratch;
  const Outcome outcome =
      run_zmelt({"detect", scratch.write("a.csv", plain_trace),
                 scratch.write("cold.csv", "time_ps,T\n0,2000\n" + rows("{1},850\n", 1)),
                 scratch.write("solid.csv", "time_ps,T\n0,2000\n" + rows("{1},1000\n", 1))});
  CHECK_THAT(outcome.err, Contains("cold.csv: the run shows no step"));
}

TEST_CASE("A detector that needs the structure factor is refused before any work") {
  const Scratch scratch;
  scratch.write("a.csv", plain_trace);
  const Outcome outcome = run_import(scratch, R"("files": "a.csv", "detector": "order-parameter")");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/stages/0/detector"));
}

TEST_CASE("A melt with no step is noticed in a scan of one run at each energy") {
  const Scratch scratch;
  scratch.write("melt.csv", plain_trace);
  scratch.write("cool.csv", "time_ps,T\n0,1800\n" + rows("{1},900\n", 1));
  scratch.write("hot.csv", "time_ps,T\n0,2400\n" + rows("{1},1050\n", 1));
  CHECK_THAT(run_import(scratch, R"("files": "*.csv")").err,
             Contains("hot.csv: the run shows no step"));
}

TEST_CASE("A trace whose times are rounded or uneven is never taken for a table of runs") {
  const Scratch scratch;
  std::string rounded = "time_ps,temperature_K\n";
  std::string uneven = rounded;
  for (int i = 1; i <= 400; ++i) {
    const double temperature_K = (i <= 200 ? 1000 : 850) + std::sin(2.4 * i);
    rounded += fmt::format("{:.2f},{}\n", 0.025 * i, temperature_K);
    uneven += fmt::format("{},{}\n", std::pow(i, 1.2) / 50, temperature_K);
  }
  CHECK(run_zmelt({"fit", scratch.write("rounded.csv", rounded)}).status == 2);
  REQUIRE(run_import(scratch, R"("files": "rounded.csv")").status == 0);
  CHECK(initial_temperatures(scratch).size() == 1);
  scratch.write("uneven.csv", uneven);
  CHECK_THAT(run_import(scratch, R"("files": "uneven.csv")").err, Contains("\"contents\""));
  CHECK(run_import(scratch, R"("files": "uneven.csv", "contents": "traces")").status == 0);
}

TEST_CASE("Waiting times that were sorted are still a table of runs") {
  const Scratch scratch;
  std::string sorted = "time_ps,temperature_K\n";
  for (int i = 1; i <= 50; ++i) {
    sorted += fmt::format("{:.1f},900\n", -10 * std::log(1 - i / 51.0));
  }
  scratch.write("sorted.csv", sorted);
  REQUIRE(run_import(scratch, R"("files": "sorted.csv")").status == 0);
  CHECK(initial_temperatures(scratch).size() == 50);
}

TEST_CASE("An entry's own settings hold wherever it stands, and two that differ are refused") {
  const Scratch scratch;
  scratch.write("a.dat", "step T\n" + rows("{0} {2}\n"));
  scratch.write("b.dat", "step T\n" + rows("{0} {2}\n"));
  const std::string own = R"({"path": "b.dat", "timestep_fs": 2})";
  for (const std::string& files : {R"("?.dat", )" + own, own + R"(, "?.dat")"}) {
    REQUIRE(run_import(scratch, R"("timestep_fs": 1, "files": [)" + files + "]").status == 0);
    CHECK_THAT(read_csv(scratch.path("out/import/runs.csv")).column("window_ps").numbers,
               Catch::UnorderedEquals(std::vector{2.0, 4.0}));
  }
  const Outcome clash =
      run_import(scratch, R"("files": [{"path": "?.dat", "timestep_fs": 1}, )" + own + "]");
  CHECK(clash.status == 2);
  CHECK_THAT(clash.err, Contains("/files/1/path") && Contains("b.dat also matches \"?.dat\""));
}

}  // namespace
}  // namespace zmelt::test
