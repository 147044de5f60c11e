#include <cmath>
#include <functional>
#include <map>

#include "support/catch.hpp"
#include "support/synthetic.hpp"

namespace zmelt::test {
namespace {

const std::string then_melting = R"(, {"name": "m", "plugin": "melting-point", "input": "melts"})";

std::string grid_of(const std::string& temperatures, int runs) {
  return R"("window_ps": 50, "sample_interval_ps": 0.1, "runs": )" + std::to_string(runs) +
         R"(, "initial_temperatures_K": )" + temperatures;
}

bool holds(const Value& interval, double truth) {
  return interval.at("low").number() < truth && truth < interval.at("high").number();
}

/// 60 runs at each of 5 temperatures whose mean is exactly the synthetic system's, times `stretch`.
std::string exact_table(const std::string& more_names,
                        const std::function<std::string(double)>& more,
                        const std::function<double(double)>& stretch) {
  std::string csv = "initial_temperature_K,waiting_time_ps" + more_names + "\n";
  for (const double t0 : {12800, 12950, 13100, 13250, 13400}) {
    for (int run = 0; run < 60; ++run) {
      const double time_ps =
          stretch(t0) * (0.9 + 0.1 * (run % 3)) / std::pow(7.5e-4 * (t0 - 12400), 2);
      csv += std::to_string(t0) + "," + std::to_string(time_ps) + more(t0) + "\n";
    }
  }
  return csv;
}

Outcome analyse_table(const Scratch& scratch, const std::string& csv) {
  scratch.write("runs.csv", csv);
  return scratch.run(R"({"stages": [{"name": "melts", "plugin": "import", "files": "runs.csv"})" +
                     then_melting + "]}");
}

std::string liquid_cell(double t0) { return "," + std::to_string(t0 / 2 - 900); }
double unstretched(double /*t0*/) { return 1; }

TEST_CASE("On an even grid the intervals cover the truth, with a bend or without", "[long]") {
  const std::string bend = GENERATE("", R"(, "knee_K": 500)");
  const std::string pipeline = synthetic_pipeline(
      grid_of(R"({"from": 12600, "to": 13400, "count": 9})", 40), then_melting, bend);
  const std::map<std::string, double> truths = {{"melting_temperature_K", 5300},
                                                {"superheating_limit_K", 6200},
                                                {"pressure_GPa", 70},
                                                {"superheating_energy_eV", 1126}};
  std::map<std::string, int> covered;
  for (int seed = 1; seed <= 15; ++seed) {
    const Scratch scratch;
    REQUIRE(
        scratch.run(pipeline, with_synthetic({"--set", "/seed=" + std::to_string(seed)})).status ==
        0);
    const Value summary = read_json(scratch.path("out/m/summary.json"));
    const Value& melting = summary.at("melting_temperature_K");
    CHECK(melting.at("high").number() - melting.at("low").number() < 160);
    for (const auto& [key, truth] : truths) {
      covered[key] += holds(summary.at(key), truth) ? 1 : 0;
    }
  }
  for (const auto& [key, count] : covered) {
    CAPTURE(key);
    CHECK(count >= 11);
  }
}

TEST_CASE("The means are the censored gamma fit's, and each temperature says how it was used") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(
      synthetic_pipeline(grid_of("[12450, 12600, 12800, 13000, 13200, 14000]", 300),
                         R"(, {"plugin": "compare", "input": "melts", "models": "gamma"},
                              {"plugin": "z-curve", "input": "melts", "resamples": 100})" +
                             then_melting),
      with_synthetic());
  REQUIRE(outcome.status == 0);
  const Table means = read_csv(scratch.path("out/m/means.csv"));
  const Table fits = read_csv(scratch.path("out/compare/fits.csv"));
  REQUIRE(means.column("melts").numbers[1] < 230);
  for (std::size_t row = 1; row < 6; ++row) {
    CHECK(means.column("mean_ps").numbers[row] ==
          Approx(fits.column("mean_ps").numbers.at(fits.rows() - 6 + row)).epsilon(0.02));
  }
  const std::vector<std::string>& uses = means.column("use").texts;
  CHECK(uses[0] == "too cold");
  CHECK(uses[4] == "line");
  CHECK(uses[5] == "too hot");
  CHECK_THAT(outcome.out, Catch::Contains("which its intervals do not cover") &&
                              Catch::Contains("the stage \"z-curve\" gives the Z-method's T_m"));
}

TEST_CASE("The bend is kept out of the range that is declared straight") {
  const auto highest_knee_K = [](const std::string& straight_below_ps) {
    const Scratch scratch;
    REQUIRE(scratch
                .run(synthetic_pipeline(grid_of(R"({"from": 12600, "to": 13400, "count": 9})", 40),
                                        then_melting, R"(, "knee_K": 700)"),
                     with_synthetic({"--set", "/stages/m/straight_below_ps=" + straight_below_ps}))
                .status == 0);
    const Value range = read_json(scratch.path("out/m/summary.json")).at("linear_range");
    return range.at("from_initial_temperature_K").at("high").number() -
           range.at("zero_initial_temperature_K").at("value").number();
  };
  // a = 0.25 at a mean of 16 ps, which a line of slope 6e-4 to 7.5e-4 reaches within 420 K.
  CHECK(highest_knee_K("16") < 420);
  CHECK(highest_knee_K("2") > 600);
}

TEST_CASE("An imported table gives the same melting point with energies or without") {
  const bool energies = GENERATE(false, true);
  const Scratch scratch;
  const Outcome outcome = analyse_table(
      scratch, exact_table(
                   energies ? ",liquid_temperature_K,energy_eV" : ",liquid_temperature_K",
                   [&](double t0) {
                     return liquid_cell(t0) +
                            (energies ? "," + std::to_string(t0 / 10 - 2000) : "");
                   },
                   unstretched));
  REQUIRE(outcome.status == 0);
  const Value summary = read_json(scratch.path("out/m/summary.json"));
  CHECK(summary.at("melting_temperature_K").at("value").number() == Approx(5300).margin(2));
  CHECK_THAT(read_file(scratch.path("out/m/summary.json")),
             Catch::Contains("depends on a prior") && Catch::Contains("with 8 ps"));
  CHECK(summary.at("superheating_energy_eV").at("value").is_null() != energies);
  CHECK(summary.at("pressure_GPa").at("value").is_null());
  CHECK_THAT(outcome.err, Catch::Contains("liquid_pressure_GPa"));
}

TEST_CASE("Waiting times alone give the limit as an initial temperature") {
  const Scratch scratch;
  REQUIRE(analyse_table(scratch, exact_table(
                                     "", [](double) { return ""; }, unstretched))
              .status == 0);
  const Value summary = read_json(scratch.path("out/m/summary.json"));
  CHECK(summary.at("melting_temperature_K").at("value").is_null());
  CHECK(holds(summary.at("linear_range").at("zero_initial_temperature_K"), 12400));
}

TEST_CASE("Means that scatter beyond their errors widen the interval, with a warning") {
  const Scratch scratch;
  const Outcome outcome =
      analyse_table(scratch, exact_table(",liquid_temperature_K", liquid_cell,
                                         [](double t0) { return t0 == 13250 ? 1.15 : 1; }));
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.err, Catch::Contains("errors were widened"));
  const Value summary = read_json(scratch.path("out/m/summary.json"));
  CHECK(summary.at("linear_range").at("error_widening").number() > 3);
}

TEST_CASE("Runs that cannot support an extrapolation are refused with advice") {
  const auto [temperatures, runs, advice] = GENERATE(table<std::string, int, std::string>(
      {{"[12000, 12200, 12450]", 10, "At 3, most runs stayed solid: go hotter"},
       {"[14500, 15000, 16000]", 20, "go colder"},
       {"[12900, 13000, 13100]", 3, "fewer than 5 runs melted: add runs"},
       {"[12900, 13100]", 20, "Add more temperatures"},
       {"[13000, 13001, 13002]", 20, "widen the range"}}));
  const Outcome outcome = Scratch().run(
      synthetic_pipeline(grid_of(temperatures, runs), then_melting), with_synthetic());
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains(advice));
}

}  // namespace
}  // namespace zmelt::test
