#include "zmelt/distribution.hpp"

#include <numbers>

#include "statistics/fit.hpp"
#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

/// Hides all but the three required members, so that the defaults stand in.
class Bare final : public Distribution {
 public:
  explicit Bare(const Distribution& full) : full_(full) {}
  std::vector<Parameter> parameters() const override { return full_.parameters(); }
  double log_density(double t, ParameterValues p) const override { return full_.log_density(t, p); }
  double cdf(double t, ParameterValues p) const override { return full_.cdf(t, p); }

 private:
  const Distribution& full_;
};

class LogLogistic : public Distribution {
 public:
  std::vector<Parameter> parameters() const override {
    return {Parameter::positive("shape"), Parameter::positive("scale_ps")};
  }
  double log_density(double t, ParameterValues p) const override {
    const double odds = std::pow(t / p[1], p[0]);
    return std::log(p[0] * odds / t) - 2 * std::log1p(odds);
  }
  double cdf(double t, ParameterValues p) const override {
    return 1 / (1 + std::pow(t / p[1], -p[0]));
  }
};

Approx within_part(double expected, double part) {
  return Approx(expected).epsilon(part).margin(1e-13);
}

TEST_CASE("Closed forms and numerical defaults match R and SciPy, far into both tails") {
  const bool from_r = GENERATE(true, false);
  const Table table = read_csv(fixture(from_r ? "r-distributions.csv" : "scipy-distributions.csv"));
  REQUIRE(table.rows() == (from_r ? 28 : 27));
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto r = [&](const char* column) { return table.column(column).numbers[row]; };
    const auto full = create<Distribution>('"' + table.column("model").texts[row] + '"');
    const Bare bare(*full);
    std::vector<double> p = {r("first"), r("second"), from_r ? 0 : r("third")};
    p.resize(full->parameters().size());
    const double t = r("time_ps");
    for (const Distribution* model : std::array<const Distribution*, 2>{full.get(), &bare}) {
      const double part = model == &bare ? 1e-6 : 1e-9;
      CAPTURE(full->name(), p, t, part);
      CHECK(model->log_density(t, p) == within_part(r("log_density"), part));
      CHECK(model->log_cdf(t, p) == within_part(r("log_cdf"), part));
      CHECK(model->log_survival(t, p) == within_part(r("log_survival"), part));
      CHECK(model->truncated_mean(t, p) == within_part(r("truncated_mean"), 10 * part));
      CHECK(model->quantile(0.9, p) == within_part(r("q90"), part));
    }
    CHECK(bare.mean(p) == within_part(full->mean(p), 1e-6));
    CHECK(bare.mode(p) == within_part(full->mode(p), 1e-5));
  }
}

TEST_CASE("The generalized gamma's mean holds up to where it becomes infinite") {
  const auto model = create<Distribution>(R"("generalized-gamma")");
  // At q = 1 and −1, t is a power of an exponential variable.
  CHECK(model->mean(std::array{2.0, 0.5, 1.0}) == Approx(std::exp(2) * std::tgamma(1.5)));
  CHECK(model->mean(std::array{2.0, 0.97, -1.0}) == Approx(std::exp(2) * std::tgamma(0.03)));
  CHECK(std::isinf(model->mean(std::array{2.0, 1.0, -1.0})));
  // At q = σ it is the gamma, whose mean is exp(μ).
  CHECK(model->mean(std::array{2.0, 20.0, 20.0}) == Approx(std::exp(2)));
  CHECK(model->mean(std::array{2.0, 0.5, 0.00999}) ==
        Approx(model->mean(std::array{2.0, 0.5, 0.01001})).epsilon(1e-5));
}

TEST_CASE("The generalized gamma is continuous where its formulas change") {
  const auto model = create<Distribution>(R"("generalized-gamma")");
  const double q = GENERATE(-1e-3, 1e-3, 0.1);
  const std::array below = {0.0, 1.0, q * (1 - 1e-9)};
  const std::array above = {0.0, 1.0, q * (1 + 1e-9)};
  for (const double t : {0.05, 1.0, 20.0}) {
    CHECK(model->log_density(t, below) == Approx(model->log_density(t, above)).epsilon(1e-8));
    CHECK(model->log_cdf(t, below) == within_part(model->log_cdf(t, above), 1e-6));
  }
}

TEST_CASE("No built-in distribution is taken for faulty, however wild its parameters") {
  const auto model = create<Distribution>(quoted_path(GENERATE(
      "exponential", "gamma", "log-normal", "weibull", "inverse-gaussian", "generalized-gamma")));
  const statistics::RunGroup group{100, 3, {0.3, 7}, {{20, 2, 1}}};
  const statistics::GroupLikelihood likelihood(
      *model, group, GENERATE(statistics::Likelihood::censored, statistics::Likelihood::truncated));
  numerics::RandomStream random(4, 0);
  const auto search = [&] {
    for (int trial = 0; trial < 2000; ++trial) {
      std::vector<double> values;
      for (const Parameter& parameter : model->parameters()) {
        const double reach = std::pow(700, random.uniform());
        values.push_back(parameter.from_coordinate(reach * (2 * random.uniform() - 1)).value);
      }
      likelihood(values);
    }
  };
  CHECK_NOTHROW(search());
}

TEST_CASE("The default mean follows a power-law tail, and is infinite if that is too heavy") {
  const double angle = std::numbers::pi / 1.5;
  CHECK(LogLogistic().mean(std::array{1.5, 4.0}) == Approx(4 * angle / std::sin(angle)));
  CHECK(std::isinf(LogLogistic().mean(std::array{0.9, 4.0})));
}

TEST_CASE("The defaults lead to the same fit as the closed forms, at any scale of time") {
  const auto full = create<Distribution>(GENERATE(R"("gamma")", R"("log-normal")"));
  const double scale_ps = GENERATE(1e-3, 1.0, 1e4);
  numerics::RandomStream random(2, 0);
  std::vector<Run> runs(60);
  for (Run& run : runs) {
    run.waiting_time_ps = scale_ps * random.gamma(2);
    run.window_ps = 3 * scale_ps;
    run.melted = run.waiting_time_ps <= run.window_ps;
  }
  const auto fit = [&](const Distribution& model) {
    return statistics::fit_distribution(model, statistics::group_by_temperature(runs).at(0),
                                        statistics::Likelihood::censored)
        .value_or(statistics::Fit{missing, missing});
  };
  CHECK(fit(Bare(*full)).bic == Approx(fit(*full).bic).epsilon(1e-9));
}

TEST_CASE("A distribution that gives only NaN fails its fit") {
  struct Broken final : LogLogistic {
    double log_density(double /*t*/, ParameterValues /*p*/) const override { return missing; }
  };
  CHECK_THROWS_WITH(
      statistics::fit_distribution(Broken(), {100, 2, {1, 2}}, statistics::Likelihood::censored),
      Catch::Contains("returned NaN as its log density"));
}

TEST_CASE("A parameter's coordinate is invertible and has the slope that it states") {
  const Parameter parameter =
      GENERATE(Parameter{"free"}, Parameter{"above", "", 2}, Parameter{"below", "", -HUGE_VAL, 2},
               Parameter{"between", "", -1, 3}, Parameter{"scale", "", 2, 900});
  for (const double u : {-6.0, -0.3, 0.0, 4.0}) {
    const auto [value, log_slope] = parameter.from_coordinate(u);
    CHECK(parameter.contains(value));
    CHECK(parameter.to_coordinate(value) == Approx(u).margin(1e-9));
    CHECK(parameter.from_coordinate(u + 1e-4).value - parameter.from_coordinate(u - 1e-4).value ==
          Approx(2e-4 * std::exp(log_slope)));
  }
}

}  // namespace
}  // namespace zmelt::test
