#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

const std::string table_one = R"({"stages": [{
    "plugin": "predict", "temperatures_K": [6250, 6467.7, 6715, 6100], "window_ps": 50,
    "distribution": "truncated-gamma",
    "law": {"plugin": "seven-parameter", "base_temperature_K": 6200},
    "parameters": {"t_star": 6550.02, "gamma": 1.8487, "theta0": 2667.51, "eta": 40.48,
                   "zeta": 231.75, "alpha": 1.8198e-3, "beta": 11.5446}}]})";

TEST_CASE("predict gives the paper's shapes, scales, means and melt probabilities") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(table_one);
  CHECK_THAT(outcome.err, Catch::Contains("has no meaning at T = 6100 K"));
  const std::string csv = read_file(scratch.path("out/predict/predictions.csv"));
  CHECK_THAT(csv, Catch::StartsWith("temperature_K,shape,scale_ps,mean_ps,truncated_mean_ps,"
                                    "mode_ps,melt_probability,required_window_ps"));
  const std::vector<std::array<double, 6>> rows = {
      {6250, 0.768499, 812.626, 624.502, 21.4550, 0.123731},
      {6467.7, 1.27165, 13.6000, 17.2945, 15.2078, 0.957505},
      {6715, 1.97425, 1.11053, 2.19247, 2.19247, 1}};
  const Table table = parse_csv(csv);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t i = 0; i < rows[row].size(); ++i) {
      CHECK(table.columns[i < 5 ? i : 6].numbers[row] == Approx(rows[row][i]).epsilon(1e-5));
    }
    const double shape = table.column("shape").numbers[row];
    CHECK(table.column("mode_ps").numbers[row] ==
          Approx(std::max(shape - 1, 0.0) * table.column("scale_ps").numbers[row]));
  }
  CHECK(std::isnan(table.column("mean_ps").numbers.at(3)));

  const double window_ps = table.column("required_window_ps").numbers[0];
  scratch.run(table_one, {"--set", fmt::format("/stages/0/window_ps={}", window_ps)});
  CHECK(read_csv(scratch.path("out/predict/predictions.csv")).columns[6].numbers[0] ==
        Approx(0.95));
}

TEST_CASE("predict warns of a temperature at which a given law melts at once") {
  const std::string warning = "far outside its range";
  CHECK_THAT(Scratch().run(table_one).err, !Catch::Contains(warning));
  CHECK_THAT(Scratch().run(table_one, {"--set", "/stages/0/temperatures_K=[7500,13000]"}).err,
             Catch::Contains("at T = 7500, 13000 K, so that lies " + warning));
}

TEST_CASE("predict refuses a question that it cannot answer, and names the place") {
  const auto [change, message] = GENERATE(table<std::string, std::string>(
      {{"distribution=\"weibull\"", "/distribution: the law \"seven-parameter\" cannot be used"},
       {"law=\"alfe\"", "set \"distribution\" to \"exponential\""},
       {"law=\"seven-parameter\"", "/law: set \"base_temperature_K\""},
       {"parameters/eta=-1", "/parameters/eta: -1 is out of range"},
       {"parameters/kappa=1", "/parameters/kappa: the law \"seven-parameter\" has no such"},
       {"parameters={}", "/parameters: the law \"seven-parameter\" also needs \"t_star\""},
       {"target_probability=1", "/target_probability: no window makes melting certain"}}));
  const Outcome outcome = Scratch().run(table_one, {"--set", "/stages/0/" + change});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains(message));
}

TEST_CASE("From a posterior, the bands and the required window match their closed forms") {
  // The rate at 100 K has a gamma posterior, of shape 3 and with 14 ps of exposure.
  const Analysis analysis(two_temperatures, R"(
      {"plugin": "infer", "input": "runs", "distribution": "exponential",
       "law": {"plugin": "bezier", "degree": 1}, "effective_samples": 2000,
       "solid_temperature": {"slope": 2, "intercept_K": 10}},
      {"plugin": "predict", "input": "infer", "temperatures_K": [210, 500]})");
  const Table table = analysis.table("predict/predictions");
  const auto cold = [&](const char* name) { return table.column(name).numbers[0]; };
  CHECK(cold("initial_temperature_K") == 100);
  CHECK(cold("rate_per_ps_low") == Approx(special::gamma_p_inverse(3, 0.05) / 14).epsilon(0.12));
  CHECK(cold("rate_per_ps_high") == Approx(special::gamma_p_inverse(3, 0.95) / 14).epsilon(0.08));
  // A new run then outlasts τ with the chance (1 + τ/14)^−3. The median rate would say 15.7 ps.
  CHECK(cold("required_window_ps") == Approx(14 * (std::cbrt(20.0) - 1)).epsilon(0.08));
  CHECK_THAT(analysis.outcome.err, Catch::Contains("extrapolated to T = 500 K."));
}

TEST_CASE("Far below its runs, predict gives only the bounds from the coldest of them") {
  const Analysis analysis(two_temperatures, R"(
      {"plugin": "infer", "input": "runs", "distribution": "exponential",
       "law": {"plugin": "bezier", "degree": 1}, "effective_samples": 400,
       "solid_temperature": {"slope": 1, "intercept_K": 9000}},
      {"plugin": "predict", "input": "infer", "temperatures_K": [9100, 7000]})");
  const Table table = analysis.table("predict/predictions");
  for (const char* name : {"mean_ps", "mean_ps_high", "required_window_ps", "melt_probability"}) {
    CHECK(std::isnan(table.column(name).numbers.at(1)));
  }
  for (const char* name : {"mean_ps_low", "required_window_ps_low", "melt_probability_high"}) {
    CHECK(table.column(name).numbers.at(1) == table.column(name).numbers.at(0));
  }
  CHECK_THAT(analysis.outcome.out,
             Catch::Contains("outlasts one at 9100 K") && !Catch::Contains("inf ps"));
  // The median of 14 ps over a gamma variable of shape 3 is 5.2 ps.
  CHECK_THAT(analysis.outcome.out, Catch::Contains("crystal lasts on average 5"));
}

TEST_CASE("The 50-parameter Bézier posterior of 48,000 runs follows the truncated mean to 8%",
          "[long]") {
  const Analysis analysis(paper_campaign(48000, 1), R"(
      {"plugin": "infer", "input": "runs", "law": "bezier"},
      {"plugin": "predict", "input": "infer"})");
  CHECK(analysis.summary("infer").at("converged").boolean());
  CHECK(analysis.summary("infer").at("parameters").object().size() == 50);
  const Table table = analysis.table("predict/predictions");
  const auto gamma = create<Distribution>(R"("gamma")");
  REQUIRE(table.rows() == 21);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto [shape, scale] = paper_gamma(table.columns[0].numbers[row]);
    CHECK(table.column("truncated_mean_ps").numbers[row] ==
          Approx(gamma->truncated_mean(50, std::array{shape, scale})).epsilon(0.08));
  }
  CHECK_THAT(analysis.outcome.err, !Catch::Contains("warning"));
}

TEST_CASE("A law in the initial temperature is not reported as the solid's") {
  const Analysis analysis(two_temperatures, R"(
      {"plugin": "infer", "input": "runs", "distribution": "exponential",
       "law": {"plugin": "bezier", "degree": 1}, "effective_samples": 100},
      {"plugin": "predict", "input": "infer", "temperatures_K": [150, 500]})");
  CHECK_THAT(analysis.outcome.out, Catch::Contains("A run started at 150 K melts"));
  CHECK_THAT(analysis.outcome.err, Catch::Contains("fitted to initial temperatures from 100"));
}

TEST_CASE("With solid temperatures only, the initial one comes from a given map or is empty") {
  const auto initial_K = [](const std::string& map) {
    const Analysis analysis(
        "T_solid,tw_ps,window_ps\n100,2,6\n100,5,6\n200,0.3,6\n200,1,6\n",
        R"({"plugin": "infer", "input": "runs", "distribution": "exponential",
            "law": {"plugin": "bezier", "degree": 1}, "effective_samples": 100)" +
            map + R"(}, {"plugin": "predict", "input": "infer", "temperatures_K": [150]})");
    CHECK(analysis.summary("infer").at("hottest_temperature_K").number() == 200);
    return analysis.table("predict/predictions").column("initial_temperature_K").numbers.at(0);
  };
  CHECK(initial_K(R"(, "solid_temperature": {"slope": 0.5, "intercept_K": 10})") == 280);
  CHECK(std::isnan(initial_K("")));
}

}  // namespace
}  // namespace zmelt::test
