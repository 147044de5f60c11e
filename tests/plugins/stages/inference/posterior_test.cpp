#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

std::string exponential_fit(const std::string& sampler, const std::string& settings) {
  return fmt::format(R"({{"name": "{0}", "plugin": "infer", "input": "runs", "sampler": "{0}",
                         "distribution": "exponential", {1}}})",
                     sampler, settings);
}

/// Checks three quantiles against a distribution function, to four Monte Carlo errors.
void check_quantiles(const Value& found, const std::function<double(double)>& cdf) {
  const double size = std::min(found.at("ess_bulk").number(), found.at("ess_tail").number());
  REQUIRE(size >= 1000);
  for (const auto& [key, p] : {std::pair{"q05", 0.05}, {"q50", 0.5}, {"q95", 0.95}}) {
    CHECK(cdf(found.at(key).number()) == Approx(p).margin(4 * std::sqrt(p * (1 - p) / size)));
  }
}

double gamma_cdf(double shape, double x) { return std::exp(special::log_gamma_p(shape, x)); }

TEST_CASE("Both samplers give posteriors known in closed form, with bounds, priors and values") {
  const std::string sampler = GENERATE(from_range(samplers));
  const auto posterior = [&](const std::string& settings, const char* name) {
    return Analysis(two_temperatures, exponential_fit(sampler, settings))
        .summary(sampler)
        .at("parameters")
        .at(name);
  };
  CAPTURE(sampler);
  check_quantiles(posterior(R"("law": {"plugin": "bezier", "degree": 1})", "rate_per_ps_1"),
                  [](double rate) { return gamma_cdf(4, 3 * rate); });
  // With β = 0 the likelihood is α^14 exp(−α² Σ T² × exposure).
  const auto alpha_cdf = [](double shape, double alpha) {
    return gamma_cdf(shape, alpha * alpha * (100 * 100 * 14 + 200 * 200 * 3));
  };
  const std::string fixed = R"("law": "alfe", "parameters": {"beta": 0, "alpha": )";
  check_quantiles(posterior(fixed + "{}}", "alpha"), [&](double a) { return alpha_cdf(7.5, a); });
  check_quantiles(posterior(fixed + R"({"lower": 0.005, "prior": "log-uniform"}})", "alpha"),
                  [&](double a) { return 1 - (1 - alpha_cdf(7, a)) / (1 - alpha_cdf(7, 0.005)); });
  check_quantiles(posterior(fixed + R"({"prior": "normal", "mean": 0, "sd": 0.001}})", "alpha"),
                  [](double a) { return gamma_cdf(7.5, a * a * (260000 + 500000)); });
}

TEST_CASE("Both samplers' 90% intervals cover the truth about nine times in ten", "[long]") {
  constexpr int campaigns = 40;
  numerics::RandomStream random(5, 0);
  std::array<int, 2> covered = {};
  const std::string law = R"("law": "alfe", "effective_samples": 400)";
  for (int campaign = 0; campaign < campaigns; ++campaign) {
    std::string csv = short_header;
    for (int run = 0; run < 200; ++run) {
      const double temperature_K = 110 + 10 * (run % 4);
      csv += row_of(temperature_K, random.gamma(1) / std::pow(0.02 * temperature_K - 2, 2), 20);
    }
    const Analysis analysis(
        csv, exponential_fit(samplers[0], law) + "," + exponential_fit(samplers[1], law),
        {"--set", fmt::format("/seed={}", campaign), "--threads", "1"});
    for (std::size_t s = 0; s < samplers.size(); ++s) {
      const Value alpha = analysis.summary(samplers[s]).at("parameters").at("alpha");
      covered[s] += alpha.at("q05").number() < 0.02 && 0.02 < alpha.at("q95").number() ? 1 : 0;
    }
  }
  // A binomial count with p = 0.9 falls outside this range 3 times in 100.
  for (const int count : covered) {
    CHECK((count >= 32 && count <= 39));
  }
}

TEST_CASE("A fixed parameter stays at its value, whether or not it has a coordinate of its own") {
  const std::size_t fixed = GENERATE(as<std::size_t>(), 1, 3, 5);
  const double value = paper_values()[fixed];
  const Analysis analysis(paper_campaign(24000, 1), fmt::format(R"(
      {{"plugin": "infer", "input": "runs", "parameters": {{"{}": {}}},
        "law": {{"plugin": "seven-parameter", "base_temperature_K": 6200}}}})",
                                                                law_names[fixed], value));
  const Value summary = analysis.summary("infer");
  CHECK(summary.at("converged").boolean());
  for (std::size_t i = 0; i < law_names.size(); ++i) {
    const Value& found = summary.at("parameters").at(law_names[i]);
    CAPTURE(fixed, i);
    CHECK(found.at("fixed").boolean() == (i == fixed));
    CHECK(std::abs(found.at("mean").number() - paper_values()[i]) <= 3.5 * found.at("sd").number());
  }
  CHECK(analysis.table("infer/draws-1").columns.size() == 2 + 6);
}

TEST_CASE("Bounds and priors that make no sense are refused, and a tight bound is reported") {
  const auto [given, status, message] = GENERATE(table<std::string, int, std::string>(
      {{R"("alpha": {"upper": 0.002})", 0, "presses against the bounds of alpha"},
       {R"("alpha": 1, "beta": 0)", 2, "/parameters: every parameter is fixed"},
       {R"("alpha": {"value": 1, "lower": 0.5})", 2, "/alpha/value: a fixed parameter takes no"},
       {R"("alpha": {"lower": -1})", 2, "/alpha/lower: -1 is out of range"},
       {R"("alpha": {"lower": 2, "upper": 1})", 2, "/alpha/upper: it must be above"},
       {R"("alpha": {"lower": 50})", 2, "set both \"lower\" and \"upper\""},
       {R"("alpha": {"mean": 1, "sd": 1})", 2, "go together"},
       {R"("beta": {"prior": "log-uniform"})", 2, "needs a \"lower\" above zero"},
       {R"("alpha": {"upper": 0.01}, "beta": 5)", 2, "no point was found"}}));
  const Analysis analysis(
      two_temperatures,
      exponential_fit(samplers[0], R"("law": "alfe", "parameters": {)" + given + "}"));
  CHECK(analysis.outcome.status == status);
  CHECK_THAT(analysis.outcome.err, Catch::Contains(message));
}

TEST_CASE("BIC and WAIC match their closed forms") {
  // More times than the nodes over which WAIC is interpolated.
  numerics::RandomStream random(6, 0);
  std::string csv = short_header;
  double bic = 2 * std::log(600.0);
  double waic = 0;
  for (const double temperature_K : {100, 200}) {
    std::vector<double> times_ps(300);
    double melts = 0;
    double exposure_ps = 0;
    for (double& time_ps : times_ps) {
      time_ps = random.gamma(1) * 500 / temperature_K;
      csv += row_of(temperature_K, time_ps, 6);
      melts += time_ps <= 6 ? 1 : 0;
      exposure_ps += std::min(time_ps, 6.0);
    }
    bic -= 2 * melts * (std::log(melts / exposure_ps) - 1);
    // The rate's posterior is a gamma distribution; 1/(n − 1/2) stands for the trigamma function.
    for (const double time_ps : times_ps) {
      const double d = time_ps <= 6 ? 1 : 0;
      const double x = std::min(time_ps, 6.0) / exposure_ps;
      waic -= 2 * (d * std::log(melts / exposure_ps) - (melts + d) * std::log1p(x) -
                   (d / (melts - 0.5) - 2 * d * x + melts * x * x));
    }
  }
  const Value summary =
      Analysis(csv, exponential_fit(samplers[0], R"("law": {"plugin": "bezier", "degree": 1})"))
          .summary(samplers[0]);
  CHECK(summary.at("bic").number() == Approx(bic).margin(1e-3).epsilon(0));
  CHECK(summary.at("waic").number() == Approx(waic).margin(0.6).epsilon(0));
}

TEST_CASE("Laws fitted to the same runs by the same likelihood are ranked, the true one first") {
  const Analysis analysis(paper_campaign(4800, 1), R"(
      {"name": "other", "plugin": "infer", "input": "runs", "law": "alfe",
       "distribution": "exponential", "likelihood": "melted-only"},
      {"name": "truth", "plugin": "infer", "input": "runs", "effective_samples": 100},
      {"name": "line", "plugin": "infer", "input": "runs", "law": "alfe",
       "distribution": "exponential"})");
  const Value::List ranking = analysis.summary("line").at("ranking").list();
  REQUIRE(ranking.size() == 2);
  CHECK(ranking[0].at("stage").text() == "truth");
  CHECK(ranking[1].at("bic_difference").number() > 10);
  CHECK(ranking[1].at("waic_difference").number() > 10);
}

}  // namespace
}  // namespace zmelt::test
