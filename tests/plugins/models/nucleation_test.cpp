// A latency, and then nucleation at a constant rate.

#include "support/catch.hpp"
#include "support/drawn_runs.hpp"
#include "zmelt/distribution.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

std::shared_ptr<Distribution> delayed() { return create<Distribution>(R"("delayed-exponential")"); }

TEST_CASE("The delayed exponential has its tabulated density and survival") {
  const auto [t, rate, shape, latency, log_density, log_survival] =
      GENERATE(table<double, double, double, double, double, double>(
          {{0.3, 0.05, 11, 0.67, -7.3882983, -2.2864412e-5},
           {40, 0.05, 11, 0.67, -4.9621812, -1.9664489},
           {1, 20, 3, 0.5, -1.1035101, -2.5439685},
           {40, 20, 3, 0.5, -227.58701, -229.37042}}));
  const std::array values = {rate, latency, shape};
  CHECK(delayed()->log_density(t, values) == Approx(log_density).epsilon(1e-7));
  CHECK(delayed()->log_survival(t, values) == Approx(log_survival).epsilon(1e-7).scale(0));
}

TEST_CASE("The delayed exponential matches mpmath, at extreme values too") {
  const Table table = read_csv(fixture("delayed-exponential.csv"));
  REQUIRE(table.rows() > 50);
  const auto model = delayed();
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto cell = [&](const char* column) { return table.column(column).numbers[row]; };
    const std::array values = {cell("rate_per_ps"), cell("latency_ps"), cell("latency_shape")};
    const double t = cell("time_ps");
    CAPTURE(values, t);
    CHECK(model->log_density(t, values) == Approx(cell("log_density")).epsilon(1e-8).margin(1e-7));
    CHECK(model->log_survival(t, values) ==
          Approx(cell("log_survival")).epsilon(1e-8).margin(1e-7));
    CHECK(model->log_cdf(t, values) == Approx(cell("log_cdf")).epsilon(1e-6).margin(1e-6));
  }
}

TEST_CASE("With a huge shape the latency is sharp") {
  const std::array values = {0.1, 2.0, GENERATE(1e9, 9e11)};
  CHECK(delayed()->log_density(5, values) == Approx(std::log(0.1) - 0.3).epsilon(1e-9));
  CHECK(delayed()->log_density(2, values) == Approx(std::log(0.05)).epsilon(1e-4));
  CHECK(delayed()->log_density(1.99, values) < -1e4);
  CHECK(delayed()->truncated_mean(12, values) == Approx(12 - 10 / std::expm1(1.0)));
}

TEST_CASE("On the shipped runs, the nucleation law reaches SciPy's maximum, and fits", "[long]") {
  const Analysis analysis(
      read_file(source_path("pipelines/data/argon-runs.csv")),
      R"({"plugin": "infer", "input": "runs", "distribution": "delayed-exponential",
          "law": "nucleation", "atoms": 500, "effective_samples": 400})");
  const Value summary = analysis.summary("infer");
  CHECK(summary.at("bic").number() == Approx(20298.3).margin(0.1));
  CHECK(summary.at("converged").boolean());
  CHECK(summary.at("p_value").number() > 0.01);
  CHECK_THAT(analysis.outcome.out, Contains("the latency is 0.67 ps") && Contains("or 0.0012") &&
                                       Contains("for each atom"));
}

TEST_CASE("The nucleation law needs no tuning at another scale of time and temperature") {
  const auto [time_factor, temperature_K, span_K] =
      GENERATE(table<double, double, double>({{1e-2, 40, 2}, {1e3, 9000, 900}}));
  numerics::RandomStream random(1, 0);
  std::string csv = short_header;
  for (int run = 0; run < 600; ++run) {
    const double place = run % 6 / 5.0;
    const double wait = random.gamma(8) / 8 + random.gamma(1) / std::exp(-4 + 4 * place);
    csv += row_of(temperature_K + span_K * place, time_factor * wait, time_factor * 30);
  }
  const Analysis analysis(
      csv, R"({"plugin": "infer", "input": "runs", "distribution": "delayed-exponential",
                                   "law": "nucleation", "effective_samples": 400})");
  const Value parameters = analysis.summary("infer").at("parameters");
  for (const auto& [name, truth] : {std::pair("log_rate", -2 - std::log(time_factor)),
                                    {"log_rate_slope", 4 / span_K},
                                    {"log_rate_curvature", 0},
                                    {"latency_ps", time_factor}}) {
    CHECK(parameters.at(name).at("mean").number() ==
          Approx(truth).margin(3.5 * parameters.at(name).at("sd").number()));
  }
  CHECK_THAT(analysis.outcome.out, !Contains("for each atom"));
}

TEST_CASE("A latency that varies with temperature is recovered, and wins only where it does") {
  const double log_change = GENERATE(0.0, -1.0);
  numerics::RandomStream random(1, 0);
  std::string csv = short_header;
  for (int run = 0; run < 360; ++run) {
    const double x = run % 6 / 5.0 - 0.5;
    const double latency_ps = 2 * std::exp(log_change * x) * random.gamma(20) / 20;
    csv += row_of(1000 + 100 * x, latency_ps + random.gamma(1) / std::exp(3 * x), 30);
  }
  const Analysis analysis(csv, R"(
      {"name": "constant", "plugin": "infer", "input": "runs", "effective_samples": 100,
       "distribution": "delayed-exponential", "law": "nucleation"},
      {"name": "varying", "plugin": "infer", "input": "runs", "effective_samples": 100,
       "distribution": "delayed-exponential", "law": {"plugin": "nucleation", "latency_varies": true}})");
  const Value varying = analysis.summary("varying");
  const Value& slope = varying.at("parameters").at("log_latency_slope");
  CHECK(slope.at("mean").number() ==
        Approx(log_change / 100).margin(3.5 * slope.at("sd").number()));
  CHECK((varying.at("bic").number() < analysis.summary("constant").at("bic").number()) ==
        (log_change != 0));
  CHECK_THAT(analysis.outcome.out, Contains("the latency at 950 K is"));
}

TEST_CASE("With mostly unmelted runs, a long latency does not stand in for a low rate", "[long]") {
  numerics::RandomStream random(GENERATE(1U, 2U, 3U), 0);
  std::string csv = short_header;
  for (int run = 0; run < 1200; ++run) {
    const double place = run % 6 / 5.0;
    csv +=
        row_of(1000 + 100 * place,
               0.07 * random.gamma(10) + random.gamma(1) / (0.01 * std::exp(3 * (place - 1))), 50);
  }
  const Analysis analysis(
      csv, R"({"plugin": "infer", "input": "runs", "distribution": "delayed-exponential",
                                   "law": "nucleation", "effective_samples": 400})");
  CHECK(analysis.summary("infer").at("parameters").at("latency_ps").at("q50").number() < 5);
}

TEST_CASE("fit takes the distributions to fit") {
  const Outcome outcome =
      run_zmelt({"fit", "--models", "weibull,delayed-exponential", fixture("small-campaign.csv")});
  const std::vector<std::string> models = parse_csv(outcome.out).column("model").texts;
  CHECK(std::vector(models.begin(), models.begin() + 3) ==
        std::vector<std::string>{"weibull", "delayed-exponential", "weibull"});
  CHECK(run_zmelt({"fit", fixture("small-campaign.csv"), "--models", "gama"}).status == 2);
}

}  // namespace
}  // namespace zmelt::test
