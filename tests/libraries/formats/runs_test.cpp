#include <cmath>
#include <random>

#include "runs/describe.hpp"
#include "runs/order.hpp"
#include "runs_reader/read_runs.hpp"
#include "support/catch.hpp"

namespace zmelt::runs {
namespace {

RunsFile from_table(const std::string& contents, double window_ps = missing) {
  text::LineReader lines("runs.csv", contents);
  return read_runs(lines, window_ps);
}

std::string as_csv(RunsFile file) {
  sort_and_number(file.runs);
  const std::string csv = runs_table(file.runs).csv();
  return csv.substr(csv.find('\n') + 1);
}

TEST_CASE("A table of waiting times reads the same however it was saved") {
  const std::string contents = GENERATE(
      "initial_temperature_K,melted,waiting_time_ps,window_ps\n1300,1,2.5,50\n1300,0,,50\n",
      "Argon, run 3;;\r\n\r\nT0 (K);Melted?;Waiting time (ps);Window (ps)\r\n1300;Yes;2,5;50\r\n"
      ";;;\r\n1300;NO;;50\r\n",
      "sep=;\nTEMPERATURE;WAITINGTIMEFS;T_MAX [NS]\n1300;2500;0,05\n1300;NA;0,05\n",
      "# T₀ t_w/ns window/ns\n1.3e3   0.0025  0.05\n# a note\n1300\tnan 0.05\n",
      "T (K)  tw (ps)\n1300  2,5\n1300  >50\n",
      "\"\",\"temp\",\"time\",\"status\"\n\"1\",1300,2.5,TRUE\n\"2\",1300,50,FALSE\n",
      "T\tt\tcensored\tnote\n1300\t2.5\t0\t\"two\nlines\"\n1300\t50\t1\t\n",
      "T0,time to melt in ps,window\n1300,\"2,5\",50\nT0,time to melt in ps,window\n1300,50,50",
      "# T0 tw window\n# [K] [fs] [ns]\n1300 2500 0.05\n1300 NA 0.05\n",
      "T0,Waiting time,Melted\nK,ns,-\n\"1,300\",0.0025,yes\n\"1,300\",0.05,no\n",
      "\"T0\"\t\"tw\"\n\"a\"\t1300\t2.5\n\"b\"\t1300\tNA\n",
      "     T0  waiting time  melted\n0  1300           2.5    True\n1  1300           NaN   "
      "False\n",
      "T0;tw\n1.300,0;2,5\n1 300;NA\n", "```\nT0,tw\n-,-\n1300,2.5\n1300,-\n```\n",
      "# timestep_fs = 2\n# T0(K) tw\n# Au crystal\n1300 2.5\n1300 NA\n",
      "T0,tw\n（K）,（fs）\n1300,2500\n1300,NA\n", "# T0(K) tw_ps\n# K ps\n1300 2.5\n1300 NA\n",
      "T0|tw|window|outcome\n1300|2.5|50|melted\n1300|0|50|solid\n");
  INFO(contents);
  CHECK(as_csv(from_table(contents, 50)) == "1300,0,1,2.5,50,,,,,\n1300,1,0,,50,,,,,\n");
}

TEST_CASE("A single column of numbers is a table of waiting times") {
  const std::string contents = GENERATE(
      "2.5\n7\n", "2,5\n\n7", "Waiting times of argon\n2.5\n7\n", "sep=,\n# argon\n2.5\n7\n",
      "waiting time (fs)\n2500\n7000\n", "Waiting times\ntw_ns\n0,0025\n0,007\n", "2.5,\n7,\n");
  INFO(contents);
  CHECK(as_csv(from_table(contents)) == ",0,1,2.5,,,,,,\n,1,1,7,,,,,,\n");
}

TEST_CASE("An impossible or ambiguous table is refused with the line and the cause") {
  const auto [contents, line, cause] = GENERATE(table<std::string, int, std::string>({
      {"tw\n1\n-2\n", 3, "cannot be negative"},
      {"tw\n0\n", 2, "above 0"},
      {"tw,window\n60,50\n", 2, "comes after the window"},
      {"tw,melted\n,no\n", 2, "how long it was watched"},
      {"tw,melted\n,yes\n", 2, "needs a waiting time"},
      {"tw,melted,window\n20,no,50\n", 2, "is not its window"},
      {"tw,melted\n1,maybe\n", 2, "neither yes nor no"},
      {"tw,melted,censored\n1,1,1\n", 2, "both melted and censored"},
      {"T0,tw\n-300,1\n", 2, "above 0"},
      {"T0,tw\n300,1,5\n", 2, "this row has 3"},
      {"T0,tw\n300,2\n300", 3, "this row has 1"},
      {"T0,tw\n300,soon\n", 2, "\"soon\" is not a number"},
      {"T0,tw\n\"13,300\",2\n", 2, "decimals or thousands"},
      {"T0;tw\n13.300;2,5\n", 2, "one decimal mark"},
      {"T0,tw\n300,\"2\n", 2, "does not close"},
      {"run,tw\n1,2\nTotal,2\n", 3, "a summary"},
      {"1,5\n2,7\n", 1, "decimal mark or stand between"},
      {"300 1.5\n300 2.5\n", 1, "a header must name"},
      {"durations in ns\n1.5\n", 1, "names no known column"},
      {"waiting_time_s\n1.5\n", 1, "the unit"},
      {"T0 (°C),tw\n300,1\n", 1, "the unit"},
      {"tw_ns,window\n1,5\n", 1, "state both"},
      {"tw,waiting time\n1,1\n", 1, "mean the same"},
      {"T0,pressure\n300,1\n", 1, "\"T0\", \"pressure\""},
      {"time,temp\n1,300\n2,301\n3,299\n4,300\n5,302\n", 1, "temperature trace"},
      {"about 1.5\n2\n", 1, "is not a number"},
      {"#DIV/0!\n2\n", 1, "is not a number"},
      {"n/a\n2\n", 1, "how long it was watched"},
      {">50\n2\n#REF!\n", 3, "is not a number"},
      {"# in fs\n# argon\n2\n", 2, "names no known column"},
      {"# T0 tw_ps\n300 1\n# T0 tw_ns\n300 2\n", 3, "other columns or units"},
      {"T0,tw_ps\n300,1\n# tw_ps,T0\n2,300\n", 3, "other columns or units"},
      {"# T (K) tw (ps)\n300 1\n# T (K) tw (min)\n300 2\n", 3, "other columns or units"},
      {"1\n# tw_ns\n2\n", 2, "other columns or units"},
      {"1\n# now in ns\n2\n", 2, "may change the unit"},
      {"tw\n3\n50\n7\n50\n50\n", 3, "3 runs share the longest time, 50 ps"},
      {"T0,tw\n300,70\n400,3\n400,20\n400,20\n400,20\n", 4, "--window-ps"},
      {"T0 tw melted\n# times in ns\n300 1 1\n", 2, "may give the unit"},
      {"# T0 tw\n# K ps\n300 1\n# K ns\n300 2\n", 4, "other columns or units"},
      {"run tw\n1 2.5 50\n2 3.5 50\n", 2, "this row has 3"},
      {"1 250\n2 510\n", 1, "a header must name"},
      {"replica tw_ps\n1 250 1003\n2 510 1036\n", 2, "this row has 3"},
      {"T0,tw_ps\nK,ns\n300,1\n", 2, "the unit"},
      {"T0\ttw\n1300.0\t4,250\n", 2, "one decimal mark"},
      {"T0,tw\n", 1, "no rows"},
      {"", 1, "no table"},
  }));
  INFO(contents);
  CHECK_THROWS_WITH(
      from_table(contents),
      Catch::StartsWith("runs.csv: line " + std::to_string(line) + ":") && Catch::Contains(cause));
}

TEST_CASE("A repeated header and a remark may stand among the rows") {
  CHECK(from_table("# T0 tw_ps\n300 1\n# second run\n# T0  tw_ps\n300 2\n").runs.size() == 2);
}

TEST_CASE("A tie at the longest time is settled by a window or an outcome, or draws a warning") {
  CHECK_FALSE(from_table("tw_ps\n3\n50\n50\n50\n", 50).runs[1].melted);
  CHECK(from_table("tw_ps\n3\n50\n50\n50\n", 60).warnings.empty());
  CHECK(from_table("tw_ps,melted\n50,1\n50,1\n50,1\n").warnings.empty());
  CHECK_THAT(from_table("tw_ps\n3\n50\n50\n").warnings.at(0), Catch::Contains("count as melts"));
}

TEST_CASE("Whatever was assumed or left out is a warning") {
  CHECK(from_table("tw_ps,window_ps\n1,50\n").warnings.empty());
  for (const char* contents :
       {"tw\n1\n", "tw_ps,colour\n1,red\n", "tw_ps\n50\n", "tw_ps,window_ps\n1,20\n"}) {
    CHECK(from_table(contents, 50).warnings.size() == 1);
  }
}

TEST_CASE("Any runs table that zmelt writes reads back unchanged") {
  const std::vector<std::string> sources = {"=SUM(A1)", "-a.log", "a,b;\"c\"", "#1\n2", "'x", ""};
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0.001, 50);
  std::vector<Run> runs;
  for (int i = 0; i < 2000; ++i) {
    const bool melted = random() % 2 == 0;
    runs.push_back({i < 1900 ? 12000 + 0.1 * (i - i % 100) : missing, i % 100, melted,
                    melted ? uniform(random) : missing, 50, 6000 + uniform(random), missing,
                    -uniform(random), uniform(random), missing, sources[random() % 6]});
  }
  const RunsFile file = from_table(runs_table(runs).csv());
  CHECK((as_csv(file) == as_csv({runs, {}})));
  CHECK(std::ranges::equal(file.runs, runs, {}, &Run::source, &Run::source));
  CHECK(file.warnings.empty());
}

TEST_CASE("A table with random damage is read or refused as bad input") {
  const std::string clean = "Title\nT0;tw (ps);melted;window_ps\n300;\"2,5\";1;50\n300;;no;50\n";
  const std::string alphabet = "\";,.\t \n#>-09e(\xC3";
  std::mt19937 random(4);
  int accepted = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string contents = clean;
    for (int edit = 0; edit <= trial % 4; ++edit) {
      const std::size_t at = random() % contents.size();
      const std::size_t length = random() % 3;
      contents.replace(at, length, 1, alphabet[random() % alphabet.size()]);
    }
    try {
      for (const Run& run : from_table(contents).runs) {
        REQUIRE((run.melted ? run.waiting_time_ps : run.window_ps) > 0);
      }
      ++accepted;
    } catch (const InputError& error) {
      REQUIRE_THAT(error.what(), Catch::StartsWith("runs.csv: line "));
    }
  }
  CHECK(accepted > 0);
}

TEST_CASE("Four hundred temperatures give one warning of each kind, unless they are a scan") {
  StageResult result;
  for (int i = 0; i < 400; ++i) {
    result.runs.push_back({1000.0 + i, 0, i >= 100, i >= 100 ? 2.0 : missing, 50});
  }
  StageResult scan = result;
  describe_runs(scan);
  CHECK(scan.warnings.empty());

  result.runs.push_back({1399, 1, false, missing, 50});
  StageResult search = result;
  describe_runs(search, FewMelts::expected);
  CHECK(search.warnings.empty());
  describe_runs(result);
  REQUIRE(result.warnings.size() == 2);
  CHECK_THAT(result.warnings[0], Catch::Contains("100 temperatures from 1000 K to 1099 K"));
  CHECK_THAT(result.warnings[1], Catch::Contains("300 temperatures from 1100 K to 1399 K"));
  CHECK(result.summary.at("melts").number() == 300);
}

}  // namespace
}  // namespace zmelt::runs
