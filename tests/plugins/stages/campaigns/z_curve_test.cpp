#include <fmt/format.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/synthetic.hpp"

namespace zmelt::test {
namespace {

std::string scan_pipeline(const std::string& temperatures, int runs) {
  return synthetic_pipeline(R"("window_ps": 10, "runs": )" + std::to_string(runs) +
                                R"(, "initial_temperatures_K": )" + temperatures,
                            R"(, {"plugin": "z-curve", "input": "melts", "resamples": 200})",
                            R"(, "shape": 1)");
}

TEST_CASE("The Z curve's intervals cover the point where half of the runs melt", "[long]") {
  // Exponential waiting times: half melt within 10 ps where a² = ln 2 / 10.
  const double limit_K = 12400 + std::sqrt(std::log(2) / 10) / 7.5e-4;
  const std::string pipeline = scan_pipeline(R"({"from": 9000, "to": 16000, "count": 141})", 1);
  int covered = 0;
  double mean_K = 0;
  for (int seed = 1; seed <= 20; ++seed) {
    const Scratch scratch;
    REQUIRE(
        scratch.run(pipeline, with_synthetic({"--set", "/seed=" + std::to_string(seed)})).status ==
        0);
    const Value summary = read_json(scratch.path("out/z-curve/summary.json"));
    const Value& melting = summary.at("melting_temperature_K");
    const double found_K = melting.at("value").number();
    const double truth_K = limit_K / 2 - 900;
    covered +=
        melting.at("low").number() < truth_K && truth_K < melting.at("high").number() ? 1 : 0;
    mean_K += found_K / 20;
    CHECK(summary.at("superheating_limit_K").at("value").number() ==
          Approx(found_K + 900).margin(20));
    CHECK(summary.at("superheating_energy_eV").at("value").number() ==
          Approx(320 + 0.13 * (found_K + 900)).margin(2));
    CHECK(summary.at("specific_heat_kB").number() == Approx(3).epsilon(0.01));
  }
  CHECK(covered >= 14);
  CHECK(mean_K == Approx(limit_K / 2 - 900).margin(25));
}

TEST_CASE("A scan that misses the limit says which way to move") {
  const auto [temperatures, advice] = GENERATE(table<std::string, std::string>(
      {{"[9000, 10000]", "no run melted, so the superheating limit lies above"},
       {"[15000, 16000]", "every run melted, so the superheating limit lies below"},
       {"[12500, 12550, 12600]", "extend it to higher"}}));
  const Outcome outcome = Scratch().run(scan_pipeline(temperatures, 100), with_synthetic());
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains(advice));
}

/// Rows on the branches T = T0/2 and T = T0/2 − 900 K, from `from_K` to `to_K` in steps of 1000 K.
std::string scan_rows(int from_K, int to_K, int runs, bool liquid, bool melted) {
  std::string csv;
  for (int initial_K = from_K; initial_K <= to_K; initial_K += 1000) {
    for (int run = 0; run < runs; ++run) {
      const double final_K = initial_K / 2.0 - (liquid ? 900 : 0) + std::sin(initial_K + run);
      csv += melted ? fmt::format("{},5,50,,{}\n", initial_K, final_K)
                    : fmt::format("{},,50,{},\n", initial_K, final_K);
    }
  }
  return csv;
}

Outcome fit_table(const Scratch& scratch, const std::string& rows) {
  scratch.write("runs.csv", "T0,tw_ps,window_ps,T_solid,T_liquid\n" + rows);
  return scratch.run(R"({"stages": [{"plugin": "import", "files": "runs.csv"},
                                    {"plugin": "z-curve", "input": "import", "resamples": 400}]})");
}

double melting_K(const Scratch& scratch, const char* key) {
  const Value summary = read_json(scratch.path("out/z-curve/summary.json"));
  return summary.at("melting_temperature_K").at(key).number();
}

TEST_CASE("Where no energy has both outcomes, the interval spans the gap in the grid") {
  const Scratch scratch;
  const Outcome outcome = fit_table(
      scratch, scan_rows(9000, 12000, 20, false, false) + scan_rows(13000, 16000, 20, true, true));
  CHECK_THAT(outcome.err, Catch::Contains("between T0 = 12000 and 13000 K"));
  CHECK(melting_K(scratch, "value") == Approx(5350).margin(2));
  CHECK(melting_K(scratch, "low") == Approx(5125).margin(20));
  CHECK(melting_K(scratch, "high") == Approx(5575).margin(20));
}

TEST_CASE("One melt below the gap does not close it") {
  const Scratch scratch;
  const Outcome outcome = fit_table(scratch, scan_rows(9000, 12000, 20, false, false) +
                                                 scan_rows(12000, 12000, 1, true, true) +
                                                 scan_rows(13000, 16000, 20, true, true));
  CHECK_THAT(outcome.err, Catch::Contains("too coarse"));
  CHECK(melting_K(scratch, "low") < 5160);
}

TEST_CASE("Unmelted runs on the liquid branch count as melted, with a warning") {
  const Scratch scratch;
  const Outcome outcome = fit_table(scratch, scan_rows(9000, 12000, 1, false, false) +
                                                 scan_rows(13000, 13000, 1, true, true) +
                                                 scan_rows(14000, 22000, 1, true, false));
  CHECK_THAT(outcome.err, Catch::Contains("count here as melted: 9."));
  CHECK(melting_K(scratch, "value") == Approx(5350).margin(2));
}

TEST_CASE("A solid that outlasts the window above the limit stays a solid") {
  const Outcome outcome = fit_table(
      Scratch(), scan_rows(9000, 14000, 1, false, false) + scan_rows(13000, 16000, 3, true, true));
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, !Catch::Contains("liquid branch"));
}

TEST_CASE("A scan whose melts are all unseen is not told to go hotter") {
  const Outcome outcome = fit_table(
      Scratch(), scan_rows(9000, 12000, 1, false, false) + scan_rows(13000, 16000, 1, true, false));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("falls between T0 = 12000 and 13000 K"));
}

}  // namespace
}  // namespace zmelt::test
