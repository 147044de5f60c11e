#include "statistics/solid_temperature.hpp"
#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

std::string based_at(double base_K) {
  return fmt::format(R"(, "law": {{"plugin": "seven-parameter", "base_temperature_K": {}}})",
                     base_K);
}

/// Runs `infer` on a table. `settings` is empty or opens with a comma.
struct Inferred : Analysis {
  explicit Inferred(const std::string& csv, const std::string& settings = "",
                    const std::vector<std::string>& arguments = {})
      : Analysis(csv, R"({"name": "law", "plugin": "infer", "input": "runs")" + settings + "}",
                 arguments) {}
  Value summary() const { return Analysis::summary("law"); }
  std::string draws(int chain) const {
    return read_file(output(fmt::format("law/draws-{}.csv", chain)));
  }
};

/// A budget for tests that do not look at the posterior itself.
const std::string briefly =
    R"(, "max_steps": 100, "sampler": {"plugin": "metropolis-hastings", "max_warm_up_steps": 600})";

TEST_CASE("infer recovers the seven parameters from 80,000 runs, for argon and for a metal") {
  const double factor = GENERATE(1.0, 0.25);
  const Value summary = Inferred(paper_campaign(80000, factor), based_at(6200 * factor)).summary();
  CHECK(summary.at("converged").boolean());
  CHECK(summary.at("solid_temperature").at("slope").number() == Approx(0.40535));
  for (std::size_t i = 0; i < law_names.size(); ++i) {
    const Value& found = summary.at("parameters").at(law_names[i]);
    const double truth = paper_values(factor)[i];
    CAPTURE(factor, law_names[i]);
    CHECK(std::abs(found.at("mean").number() - truth) < 3.5 * found.at("sd").number());
    CHECK(found.at("sd").number() < 0.2 * truth);
    CHECK(found.at("rhat").number() < 1.01);
    CHECK(std::min(found.at("ess_bulk").number(), found.at("ess_tail").number()) >= 1000);
  }
}

TEST_CASE("A small campaign converges to emcee's posterior, with a warning about its bounds") {
  const std::string sampler = GENERATE(from_range(samplers));
  const Inferred inferred(
      small_campaign(),
      based_at(6200) + R"(, "effective_samples": 2000, "sampler": )" + quoted_path(sampler));
  CHECK(inferred.summary().at("converged").boolean());
  CHECK_THAT(inferred.outcome.err, Catch::Contains("presses against the bounds of t_star, gamma"));
  std::vector<Table> chains;
  for (const int chain : {1, 2, 3, 4}) {
    chains.push_back(parse_csv(inferred.draws(chain)));
  }
  const Table emcee = read_csv(fixture("emcee-posterior.csv"));
  for (const char* name : law_names) {
    for (std::size_t row = 0; row < emcee.rows(); ++row) {
      const double limit = emcee.column(name).numbers[row];
      double share = 0;
      for (const Table& chain : chains) {
        const auto below = std::ranges::count_if(chain.column(name).numbers,
                                                 [limit](double draw) { return draw < limit; });
        share += static_cast<double>(below) / static_cast<double>(4 * chain.rows());
      }
      // Four standard errors, with 2,000 effective samples on each side.
      const double p = emcee.column("probability").numbers[row];
      CAPTURE(sampler, name, p);
      CHECK(share == Approx(p).margin(4 * std::sqrt(p * (1 - p) / 1000)));
    }
  }
}

TEST_CASE("The draws have the comments that cmdstanpy requires") {
  const Analysis analysis(two_temperatures,
                          R"({"plugin": "infer", "input": "runs", "distribution": "exponential",
      "law": "alfe", "effective_samples": 100})");
  CHECK_THAT(read_file(analysis.output("infer/draws-1.csv")),
             Catch::StartsWith("# stan_version_major = 2\n# stan_version_minor") &&
                 Catch::Contains("\n# \n#  Elapsed Time: 0 seconds (Warm-up)\n") &&
                 Catch::EndsWith("(Total)\n# \n"));
}

TEST_CASE("Draws depend on the seed, but not on the threads or on which gamma is named") {
  const auto draws = [](const std::string& settings, const std::vector<std::string>& arguments) {
    return parse_csv(Inferred(small_campaign(), briefly + settings, arguments).draws(4))
        .column("alpha")
        .numbers;
  };
  const std::vector<double> first = draws("", {"--threads", "1"});
  CHECK(first.size() == 100);
  CHECK(first == draws(R"(, "distribution": "gamma")", {"--threads", "3"}));
  CHECK(first != draws("", {"--set", "/seed=2"}));
}

TEST_CASE("Differential evolution's draws do not depend on the threads") {
  const std::string settings =
      R"(, "max_steps": 100, "sampler": {"plugin": "differential-evolution",
                                  "warm_up_steps_per_parameter": 50})";
  CHECK(Inferred(small_campaign(), settings, {"--threads", "1"}).draws(4) ==
        Inferred(small_campaign(), settings, {"--threads", "3"}).draws(4));
}

TEST_CASE("A spent budget, and temperatures with no melt or one, are reported plainly") {
  const Inferred inferred(
      small_campaign() + "12400,0,0,,20,6200\n12600,0,1,7,20,6300\n12600,1,0,,20,6300\n", briefly);
  const Value summary = inferred.summary();
  CHECK_FALSE(summary.at("converged").boolean());
  CHECK(summary.at("temperatures").number() == 10);
  CHECK(summary.at("constants").at("base_temperature_K").number() == Approx(6200 - 0.04 * 550));
  CHECK_THAT(inferred.outcome.err, Catch::Contains("did not converge in 100 steps") &&
                                       Catch::Contains("No run melted at T0 = 12400 K") &&
                                       Catch::Contains("Only one run melted at T0 = 12600 K"));
}

TEST_CASE("Without solid temperatures, the law is in the initial ones unless a map is given") {
  const std::string csv = "initial_temperature_K,waiting_time_ps\n100,9\n100,5\n110,1\n110,2\n";
  const Inferred unmapped(csv, briefly);
  CHECK(unmapped.summary().at("hottest_temperature_K").number() == 110);
  CHECK_THAT(unmapped.outcome.err, Catch::Contains("in terms of the initial temperature"));
  const Inferred mapped(csv,
                        briefly + R"(, "solid_temperature": {"slope": 0.5, "intercept_K": 7})");
  CHECK(mapped.summary().at("hottest_temperature_K").number() == 62);
}

TEST_CASE("infer refuses what it cannot fit, and names the place and the cause") {
  const auto refusal = [](const std::string& csv, const std::string& settings) {
    const Outcome outcome = Inferred(csv, settings).outcome;
    CHECK(outcome.status == 2);
    return outcome.err;
  };
  CHECK_THAT(refusal(small_campaign(), R"(, "distribution": "log-normal")"),
             Catch::Contains("/stages/1/distribution: the law \"seven-parameter\" cannot be used"));
  CHECK_THAT(refusal(small_campaign(), based_at(6500)),
             Catch::Contains("/stages/1/law/base_temperature_K: 6500 K is above the coldest"));
  CHECK_THAT(refusal("waiting_time_ps\n1\n2\n", ""),
             Catch::Contains("/stages/1/input: the runs have no temperatures"));
  CHECK_THAT(refusal("initial_temperature_K,waiting_time_ps\n100,1\n100,2\n", ""),
             Catch::Contains("melts at two or more temperatures"));
}

TEST_CASE("The solid temperature's map weights each plateau by its duration") {
  const std::vector<Run> runs = {{100, 0, false, missing, 30, 60},
                                 {200, 0, true, 1, 30, 90},
                                 {200, 1, true, 9, 30, 110},
                                 {300, 0, true, 0.1, 30, missing}};
  const auto map = statistics::fit_solid_temperature(runs).value_or(SolidTemperatureMap{});
  CHECK(map(100) == Approx(60));
  CHECK(map(200) == Approx(108));
  CHECK_FALSE(statistics::fit_solid_temperature(std::span(runs).last(3)));
}

}  // namespace
}  // namespace zmelt::test
