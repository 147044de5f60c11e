#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

Analysis with_outside_models(const std::string& stages) {
  return {small_campaign(), stages, {"--plugin-path", test_plugin_folder("outside_models")}};
}

TEST_CASE("A distribution with only the required members works in every stage and figure") {
  const Analysis analysis = with_outside_models(R"(
      {"plugin": "compare", "input": "runs", "models": ["plain", "exponential"]},
      {"plugin": "infer", "input": "runs", "distribution": "plain", "effective_samples": 400,
       "law": {"plugin": "bezier", "degree": 3}},
      {"plugin": "predict", "input": "infer", "temperatures_K": [6600, 6700]},
      {"plugin": "report"})");
  CHECK(analysis.summary("compare").at("ranking").list().at(0).at("p_value").number() > 0);
  CHECK(analysis.summary("infer").at("converged").boolean());
  const Table table = analysis.table("predict/predictions");
  for (const Column& column : table.columns) {
    CAPTURE(column.name);
    CHECK(std::isfinite(column.numbers.at(1)));
  }
  // The runs come from the paper's law, whose mean there the log-logistic can only come near.
  const auto [shape, scale] = paper_gamma(6700);
  CHECK(table.column("truncated_mean_ps").numbers[1] == Approx(shape * scale).epsilon(0.3));
  CHECK_THAT(read_file(analysis.scratch.path("out/report/index.html")),
             Catch::Contains("plain, BIC") && Catch::Contains("median (ps)"));
}

TEST_CASE("A fit whose likelihood grows without bound is neither reported nor ranked") {
  const std::string model = GENERATE("shifted-weibull", "shifted-gamma");
  const Analysis analysis(
      read_file(source_path("pipelines/data/argon-runs.csv")),
      R"({"plugin": "compare", "input": "runs", "models": ["log-normal", ")" + model + "\"]}",
      {"--plugin-path", test_plugin_folder("outside_models")});
  const Table fits = analysis.table("compare/fits");
  int reported = 0;
  for (std::size_t row = 1; row < fits.rows(); row += 2) {
    const double shape = fits.column("shape").numbers[row];
    CHECK(std::isnan(shape) == std::isnan(fits.column("bic").numbers[row]));
    CHECK_FALSE(shape < 1);
    reported += shape >= 1 ? 1 : 0;
  }
  CHECK(reported >= 5);
  CHECK(analysis.summary("compare").at("ranking").list().size() == 1);
  CHECK(analysis.summary("compare").at("temperatures_compared").number() == 24);
  CHECK_THAT(analysis.outcome.err, Catch::Contains(model + " has no maximum"));
}

TEST_CASE("A distribution with a threshold finds its start, or is told why it cannot", "[long]") {
  const auto infer = [](const std::string& more) {
    return Analysis(
               read_file(source_path("pipelines/data/argon-runs.csv")),
               R"({"plugin": "infer", "input": "runs", "distribution": "shifted-weibull", "max_steps": 100, "chains": 2,
            "law": {"plugin": "bezier", "degree": 1})" +
                   more + "}",
               {"--plugin-path", test_plugin_folder("outside_models")})
        .outcome;
  };
  CHECK(infer("").status == 0);
  const Outcome refused = infer(R"(, "parameters": {"shift_ps_1": 30})");
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("loosen them") && Catch::Contains("shift_ps = "));
}

TEST_CASE("A plugin that gives NaN or throws, away from its start, fails its stage by name") {
  const bool throws = GENERATE(false, true);
  const std::string faulty = fmt::format(R"({{"plugin": "faulty", "throws": {}}})", throws);
  const auto check = [&](const std::string& kind, const std::string& stage) {
    const Outcome outcome = with_outside_models(R"({"input": "runs", )" + stage + "}").outcome;
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Catch::Contains("failed: the " + kind + " \"faulty\" " +
                                            (throws ? "failed: out of order" : "returned NaN")));
  };
  check("distribution", R"("plugin": "compare", "models": )" + faulty);
  check("distribution", R"("plugin": "infer", "law": "bezier", "distribution": )" + faulty);
  check("law", R"("plugin": "infer", "distribution": "exponential", "law": )" + faulty);
  check("sampler", R"("plugin": "infer", "sampler": )" + faulty);
}

}  // namespace
}  // namespace zmelt::test
