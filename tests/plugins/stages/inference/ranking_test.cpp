#include <numeric>

#include "statistics/empirical.hpp"
#include "statistics/fit.hpp"
#include "statistics/goodness_of_fit.hpp"
#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

const std::string every_model = R"({"plugin": "compare", "input": "runs", "models": ["exponential",
    "gamma", "log-normal", "weibull", "inverse-gaussian", "generalized-gamma"]})";

TEST_CASE("On runs drawn from each distribution, compare ranks it first and does not reject it",
          "[long]") {
  const auto [name, values] =
      GENERATE(table<std::string, std::vector<double>>({{"exponential", {0.1}},
                                                        {"gamma", {3, 3}},
                                                        {"log-normal", {2, 0.8}},
                                                        {"weibull", {2, 10}},
                                                        {"inverse-gaussian", {10, 6}},
                                                        {"generalized-gamma", {1.5, 0.6, -0.9}}}));
  const auto truth = create<Distribution>(quoted_path(name));
  numerics::RandomStream random(7, 0);
  std::string csv = short_header;
  for (int run = 0; run < 3000; ++run) {
    csv += row_of(100 + run % 2, truth->quantile(random.uniform(), values), 25);
  }
  const Analysis analysis(csv, every_model);
  CHECK(analysis.summary("compare").at("best_model").text() == name);
  CHECK_THAT(analysis.outcome.err, !Catch::Contains("does not fit"));
}

TEST_CASE("The best of several bad models is reported as bad") {
  numerics::RandomStream random(8, 0);
  std::string csv = short_header;
  for (int run = 0; run < 400; ++run) {
    csv += row_of(100, random.gamma(9) * (run % 2 == 0 ? 0.3 : 2), 25);
  }
  const Analysis analysis(csv, every_model);
  CHECK_THAT(analysis.outcome.err, Catch::Contains("ranks first, it does not fit"));
  const std::vector<double> bics = analysis.table("compare/fits").column("bic").numbers;
  const Table ranking = analysis.table("compare/ranking");
  for (std::size_t m = 0; m < bics.size(); ++m) {
    CHECK(ranking.column("bic_difference").numbers.at(m) ==
          Approx(bics[m] - std::ranges::min(bics)).margin(1e-9));
    CHECK(ranking.column("p_value").numbers.at(m) < 1e-6);
  }
}

TEST_CASE("Under the true model, the goodness-of-fit statistic is chi-square") {
  using statistics::Likelihood;
  // A detector reports the middle of a sampling interval, which is the last column.
  const auto [likelihood, count, short_ps, long_ps, step_ps] =
      GENERATE(table<Likelihood, std::size_t, double, double, double>(
          {{Likelihood::censored, 40, 9, 9, 0},
           {Likelihood::censored, 300, 1, 2, 0},
           {Likelihood::truncated, 200, 3, 5, 0},
           {Likelihood::melted_only, 100, 99, 99, 0},
           {Likelihood::censored, 100, 9, 9, 0.25},
           {Likelihood::truncated, 1000, 3, 5, 0.05}}));
  const auto gamma = create<Distribution>(R"("gamma")");
  numerics::RandomStream random(9, 0);
  statistics::ChiSquare total;
  int rejected = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::vector<Run> runs(count);
    for (std::size_t i = 0; i < count; ++i) {
      const double exact_ps = random.gamma(2);
      const double time_ps =
          step_ps > 0 ? (std::floor(exact_ps / step_ps) + 0.5) * step_ps : exact_ps;
      const double window_ps = i % 2 == 0 ? short_ps : long_ps;
      runs[i] = {100, 0, time_ps <= window_ps, time_ps, window_ps};
    }
    const statistics::RunGroup group = statistics::group_by_temperature(runs).at(0);
    const auto fit =
        statistics::fit_distribution(*gamma, group, likelihood).value_or(statistics::Fit{});
    REQUIRE(fit.values.size() == 2);
    const auto test = statistics::goodness_of_fit(*gamma, fit.values, group, likelihood);
    total.statistic += test.statistic;
    total.degrees_of_freedom += test.degrees_of_freedom;
    rejected += test.p_value() < 0.05 ? 1 : 0;
  }
  // Three standard deviations, for 20 expected and for the sum.
  const auto degrees = static_cast<double>(total.degrees_of_freedom);
  CAPTURE(count, rejected);
  CHECK(std::abs(rejected - 20) <= 13);
  CHECK(total.statistic == Approx(degrees).margin(3 * std::sqrt(2 * degrees)));
}

TEST_CASE("An unmelted run hands its mass on to the runs that outlast its window") {
  const statistics::RunGroup group{100, 5, {1, 3, 4}, {{2, 1, 1}, {5, 2, 1}}};
  CHECK_THAT(statistics::kaplan_meier_masses(group),
             Catch::Matchers::Approx(std::vector{0.2, 0.8 / 3, 0.8 / 3}));
}

TEST_CASE("The kernel density keeps all its mass between zero and the window") {
  const statistics::KernelDensity density({0.01, 0.1, 0.5, 2, 4.9}, std::vector(5, 0.1), 0, 5);
  // Silverman's rule, in which the quartiles here give the smaller spread.
  CHECK(density.bandwidth() == Approx(0.9 * 1.9 / 1.34 * std::pow(5, -0.2)));
  double mass = 0;
  for (const double time_ps : statistics::even_grid(0.005, 4.995, 500)) {
    mass += 0.01 * density(time_ps);
  }
  CHECK(mass == Approx(0.5).epsilon(1e-5));
  CHECK(density(-1e-9) == 0);
  CHECK(density(5.001) == 0);
}

}  // namespace
}  // namespace zmelt::test
