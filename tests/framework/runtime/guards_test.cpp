#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

const std::string brief_campaign = argon_pipeline(
    2, R"({"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 9000, "runs": 4,
           "window_ps": 1})",
    5);

std::string saboteur(const std::string& fault, int good_calls) {
  return fmt::format(R"({{"plugin": "saboteur", "fault": "{}", "good_calls": {}}})", fault,
                     good_calls);
}

Outcome run_with(const Scratch& scratch, const std::vector<std::string>& assignments) {
  std::vector<std::string> arguments = {"--threads", "1", "--plugin-path",
                                        test_plugin_folder("saboteurs")};
  for (const std::string& assignment : assignments) {
    arguments.insert(arguments.end(), {"--set", assignment});
  }
  return scratch.run(brief_campaign, arguments);
}

TEST_CASE("A plugin that throws anything or gives NaN fails its stage, and it alone is blamed") {
  const auto [fault, symptom] = GENERATE(table<std::string, std::string>({
      {"nan", "returned NaN"},
      {"exception", "failed: out of order"},
      {"other", "failed with an exception of unknown type"},
  }));
  const auto [kind, place, good_calls] = GENERATE(table<std::string, std::string, int>({
      {"potential", "/system/potential", 5000},
      {"integrator", "/system/integrator", 10},
      {"detector", "/stages/melts/detector", 0},
      {"system", "/system", 10},
  }));
  // Only this kernel still calls the potential once a run has started.
  const std::string precision = kind == "potential" ? "double" : "mixed";
  const Outcome outcome = run_with(
      Scratch(), {"/system/precision=" + precision, place + "=" + saboteur(fault, good_calls)});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("stage \"melts\"") &&
                              Catch::Contains(" K: the " + kind + " \"saboteur\" " + symptom));
}

TEST_CASE("So is a many-body potential, for a single gradient") {
  const auto [fault, symptom] = GENERATE(table<std::string, std::string>(
      {{"nan", "returned NaN"}, {"exception", "failed: out of order"}}));
  const Outcome outcome = run_with(Scratch(), {"/system/potential=" + saboteur(fault, 9),
                                               "/system/potential/plugin=site-saboteur"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("the potential \"site-saboteur\" " + symptom));
}

TEST_CASE("A potential that fails while it is tabulated is refused by name before any work") {
  const std::string fault = GENERATE("nan", "exception", "other");
  const Outcome outcome = run_with(Scratch(), {"/system/potential=" + saboteur(fault, 100)});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains("the potential \"saboteur\""));
}

TEST_CASE("A stage is named whether it fails as it prepares or as it runs") {
  const auto [fault, good_calls] = GENERATE(table<std::string, int>(
      {{"exception", 0}, {"other", 0}, {"exception", 1}, {"other", 1}, {"nan", 1}}));
  const Outcome outcome = run_with(Scratch(), {"/stages/0=" + saboteur(fault, good_calls)});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("stage \"saboteur\""));
}

TEST_CASE("A distribution that fails inside another is the one that is blamed") {
  const std::string fault = GENERATE("exception", "other");
  const Outcome outcome = Scratch().run(
      fmt::format(R"({{"stages": [{{"plugin": "import", "files": "{}", "window_ps": 50}},
          {{"plugin": "compare", "input": "import",
            "models": {{"plugin": "truncated-gamma", "untruncated": {}}}}}]}})",
                  source_path("tests/data/lammps-runs.csv"), saboteur(fault, 10)),
      {"--plugin-path", test_plugin_folder("saboteurs")});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err,
             Catch::Contains("(compare) failed: the distribution \"saboteur\" failed") &&
                 !Catch::Contains("truncated-gamma"));
}

TEST_CASE("The runs that finished before a plugin failed are kept") {
  const Scratch scratch;
  const std::string detector = "/stages/melts/detector=" + saboteur("exception", 3);
  CHECK(run_with(scratch, {detector}).status == 1);
  // The detector has three good calls again, so this succeeds only if it need not start over.
  CHECK(run_with(scratch, {detector}).status == 0);
  CHECK(read_csv(scratch.path("out/melts/runs.csv")).rows() == 4);
}

}  // namespace
}  // namespace zmelt::test
