#include <catch2/catch.hpp>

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
