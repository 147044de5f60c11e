// Coexistence with free energies as its input, on scripted answers.
#include "scripted.hpp"
#include "support/catch.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::test {
namespace {

StageResult confirming(double expected_K, const Script& script) {
  StageResult input;
  input.product = MeltingPoint::product;
  input.summary["curve"].push_back(
      CurvePoint{0, {expected_K, expected_K - 6, expected_K + 6}, {12.75, 12.7, 12.8}}.summary());
  ScriptedContext context(script, 1);
  context.input_results = {&input};
  StageResult result = ScriptedContext::stage()->run(context);
  // Only the scale of temperatures is asked for under that name, and no heating.
  CHECK(std::ranges::count_if(context.steps, [](const std::string& step) {
          return step.starts_with("first guess");
        }) == 1);
  return result;
}

TEST_CASE("An answer from both methods gives both values, and opens with any disagreement") {
  const Script script;
  const StageResult agreeing = confirming(script.melting_K, script);
  CHECK(agreeing.summary.at("agrees_with_input").boolean());
  CHECK_THAT(agreeing.answer.text, Catch::StartsWith("At 0 GPa, the fcc crystal") &&
                                       Catch::Contains("by free energies, and at"));
  const StageResult disagreeing = confirming(1.025 * script.melting_K, script);
  CHECK_FALSE(disagreeing.summary.at("agrees_with_input").boolean());
  CHECK_THAT(disagreeing.answer.text, Catch::StartsWith("Free energies and coexistence disagree"));
}

TEST_CASE("If the crystal grows too slowly to confirm it, the input's T_m stands") {
  const Script script{.relaxation = 1e6, .second_relaxation = 1e6};
  const StageResult result = confirming(script.melting_K, script);
  CHECK(result.failure.empty());
  CHECK(result.summary.at("curve").list().at(0).at("failure").is_null());
  CHECK(result.summary.at("agrees_with_input").is_null());
  CHECK_THAT(result.answer.text,
             Catch::Contains("That value stands") && Catch::Contains("too slowly"));
}

}  // namespace
}  // namespace zmelt::test
