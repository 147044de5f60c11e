#include <cmath>

#include "support/argon.hpp"
#include "support/campaign.hpp"
#include "zmelt/system.hpp"

namespace zmelt::test {
namespace {

/// `system` and `settings` each start with a comma.
std::string adaptive_pipeline(const std::string& system = "", const std::string& settings = "") {
  return fmt::format(R"({{"system": {{"plugin": "synthetic"{}}}, "stages": [
      {{"name": "melts", "plugin": "adaptive", "precision_K": 30, "window_ps": 30,
       "sample_interval_ps": 0.1{}}},
      {{"name": "m", "plugin": "melting-point", "input": "melts"}}]}})",
                     system, settings);
}

Value summary_in(const Campaign& campaign, const std::string& stage) {
  return read_json(campaign.scratch.path("out/" + stage + "/summary.json"));
}

TEST_CASE("Adaptive campaigns reach the precision, and their intervals cover the truth", "[long]") {
  const std::string bend = GENERATE("", R"(, "knee_K": 500)");
  int covered = 0;
  for (int seed = 1; seed <= 15; ++seed) {
    const Campaign campaign(adaptive_pipeline(bend));
    campaign.table({"--set", "/seed=" + std::to_string(seed)});
    const Value melting = summary_in(campaign, "m").at("melting_temperature_K");
    const double low_K = melting.at("low").number();
    const double high_K = melting.at("high").number();
    CHECK(high_K - low_K <= 60);
    covered += low_K < 5300 && 5300 < high_K ? 1 : 0;
  }
  CHECK(covered >= 11);
}

TEST_CASE("The melting-point stage reports the interval that the campaign stopped on") {
  const Campaign campaign(adaptive_pipeline(
      "", GENERATE("", R"(, "shortest_mean_ps": 3)", R"(, "straight_below_ps": 6)")));
  campaign.table();
  const Table rounds = read_csv(campaign.scratch.path("out/melts/rounds.csv"));
  const Value melting = summary_in(campaign, "m").at("melting_temperature_K");
  CHECK(melting.at("low").number() ==
        Approx(rounds.column("melting_temperature_low_K").numbers.back()).epsilon(1e-12));
  CHECK(melting.at("high").number() ==
        Approx(rounds.column("melting_temperature_high_K").numbers.back()).epsilon(1e-12));
  CHECK(summary_in(campaign, "melts").at("reached_precision").boolean());
}

TEST_CASE("The limit is found far from the guess, whether waiting times fall fast or slowly",
          "[long]") {
  const auto [limit_K, slope] =
      GENERATE(table<double, double>({{3000, 3e-3}, {9000, 2e-2}, {60000, 6e-4}}));
  const Campaign campaign(
      adaptive_pipeline(fmt::format(R"(, "limit_K": {}, "slope": {})", limit_K, slope)));
  campaign.table();
  CHECK(summary_in(campaign, "m").at("melting_temperature_K").at("value").number() ==
        Approx(limit_K / 2 - 900).margin(60));
}

TEST_CASE("A crystal that always or never melts is reported") {
  const auto [system, advice] = GENERATE(table<std::string, std::string>(
      {{R"(, "limit_K": 1e9)", "does not melt"}, {R"(, "limit_K": -2000)", "lattice is stable"}}));
  const Outcome outcome = Campaign(adaptive_pipeline(system)).run();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains(advice));
}

TEST_CASE("A campaign stops near its budget, and says what the precision would take") {
  const Campaign campaign(adaptive_pipeline("", R"(, "budget_ps": 5000)"));
  const Outcome outcome = campaign.run({"--set", "/stages/0/precision_K=1"});
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.err, Catch::Contains("To reach ±1 K, raise \"budget_ps\""));
  const Value summary = summary_in(campaign, "melts");
  CHECK(summary.at("simulated_ps").number() == Approx(5000).epsilon(0.1));
  CHECK_FALSE(summary.at("reached_precision").boolean());
}

TEST_CASE("An adaptive campaign gives the same bytes on any threads or ranks, and when resumed") {
  const std::string pipeline = adaptive_pipeline(R"(, "knee_K": 500)");
  const std::string expected = Campaign(pipeline).table({"--threads", "1"});
  const Campaign campaign(pipeline);
  CHECK((campaign.table({"--threads", "3"}) == expected));

  const std::int64_t whole = campaign.stored();
  campaign.query("DELETE FROM runs WHERE run >= 15");
  REQUIRE(campaign.stored() < whole);
  const Outcome partial = campaign.run({"--partial"});
  CHECK(partial.status == 0);
  CHECK_THAT(partial.err, Catch::Contains("not finished"));
  CHECK((campaign.table() == expected));
#ifdef ZMELT_WITH_MPI
  CHECK((Campaign(pipeline).table({}, mpirun(2)) == expected));
#endif
}

TEST_CASE("A crystal's temperature scale is near its limit, even if its atoms start out of place") {
  const auto scale_K = [](const std::string& crystal) {
    return create<System>(R"({"plugin": "molecular-dynamics", "mass_amu": 39.948, )" + crystal +
                          R"(,
        "potential": {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41,
                      "cutoff_A": 6.3},
        "integrator": {"plugin": "beeman", "timestep_fs": 0.5}})")
        ->temperature_scale_K();
  };
  // 108 atoms of this argon melt near T0 = 13000 K.
  CHECK(scale_K(R"("lattice": {"type": "fcc", "constant_A": 4.2, "cells": [3, 3, 3]})") ==
        Approx(13000).epsilon(0.4));
  std::string cell = "108\nLattice=\"12.6 0 0 0 12.6 0 0 0 12.6\"\n";
  for (int site = 0; site < 216; ++site) {
    const int x = site % 6;
    const int y = site / 6 % 6;
    const int z = site / 36;
    if ((x + y + z) % 2 == 0) {
      cell +=
          fmt::format("Ar {} {} {}\n", 2.1 * x + 0.05 * std::sin(site * site), 2.1 * y, 2.1 * z);
    }
  }
  const Scratch scratch;
  CHECK(scale_K(R"("structure": ")" + scratch.write("shaken.xyz", cell) + '"') ==
        Approx(13000).epsilon(0.4));
}

TEST_CASE("A budget is passed by at most a tenth, or refused at the start") {
  for (const double budget_ps : {450, 700, 1000, 1600, 2500, 4000}) {
    const Campaign campaign(adaptive_pipeline("", fmt::format(R"(, "budget_ps": {})", budget_ps)));
    campaign.run({"--set", "/stages/0/precision_K=1"});
    CHECK(summary_in(campaign, "melts").at("simulated_ps").number() ==
          Approx(1.05 * budget_ps).margin(0.05 * budget_ps));
  }
  const Outcome refused = Campaign(adaptive_pipeline("", R"(, "budget_ps": 400)")).run();
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("/budget_ps") && Catch::Contains("at least 450 ps"));
}

TEST_CASE("check estimates a campaign's cost from its precision, within its budget") {
  const auto estimate = [](double precision_K, double budget_ps) {
    const Scratch scratch;
    const std::string stage = fmt::format(
        R"({{"plugin": "adaptive", "precision_K": {}, "window_ps": 50, "budget_ps": {}}})",
        precision_K, budget_ps);
    return run_zmelt({"check", scratch.write("p.json", argon_pipeline(3, stage, 6.3))}).out;
  };
  // The whole budget would take years.
  CHECK_THAT(estimate(200, 1e12), Catch::Contains("from ") && !Catch::Contains("days"));
  CHECK_THAT(estimate(1, 1000), Catch::Contains("about ") && Catch::Contains("too small"));
}

TEST_CASE("An adaptive campaign goes on without a run that fails at each temperature") {
  const Campaign campaign(
      adaptive_pipeline(R"(, "failing_run": 30)", R"(, "skip_failed_runs": true)"));
  campaign.table();
  CHECK(summary_in(campaign, "melts").at("failed_runs").number() > 0);
  CHECK(summary_in(campaign, "m").at("melting_temperature_K").at("value").number() ==
        Approx(5300).margin(60));
}

}  // namespace
}  // namespace zmelt::test
