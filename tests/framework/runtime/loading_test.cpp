#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

const std::string short_trajectory = argon_pipeline(
    3, R"({"plugin": "trajectory", "steps": 50, "initial_temperature_K": 9000})", 6.3);

std::string library_named(const std::string& name) {
  return test_plugin_folder(name) + "/" + name + ".so";
}

void check_reported(const std::string& folder, const std::string& file, const std::string& cause) {
  const Outcome outcome = Scratch().run(short_trajectory, {"--plugin-path", folder});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Catch::Contains("warning: " + file + ": ") && Catch::Contains(cause));
  const Outcome verdict = run_zmelt({"verify", file});
  CHECK(verdict.status == 2);
  CHECK_THAT(verdict.err, Catch::Contains(cause));
}

TEST_CASE("A library that cannot load is reported by name and cause, and pipelines still run") {
  const auto [name, cause] = GENERATE(table<std::string, std::string>({
      {"no_entry_point", "has no zmelt entry point"},
      {"missing_symbol", "undefined symbol: never_defined"},
      {"other_abi", "built for plugin ABI 999, but this zmelt has ABI 5"},
      {"failing_entry_point", "failed to register"},
  }));
  check_reported(test_plugin_folder(name), library_named(name), cause);
}

TEST_CASE("A file that is no library, or only the start of one, is reported likewise") {
  const Scratch scratch;
  const auto check = [&](const std::string& contents, const std::string& cause) {
    check_reported(scratch.path("plugins"), scratch.write("plugins/bad.so", contents), cause);
  };
  check("", "file too short");
  check(std::string(500, 'x'), "invalid ELF header");
  check(read_file(library_named("buckingham")).substr(0, GENERATE(100U, 5000U)), "is cut short");
}

TEST_CASE("A duplicate name names both files, though verify lets a new build stand in") {
  const Scratch scratch;
  const std::string original = library_named("log_logistic");
  const std::string copy = scratch.write("copy.so", read_file(original));
  const std::vector<std::string> path = {"ZMELT_PLUGIN_PATH=" + test_plugin_folder("log_logistic")};
  const Outcome outcome = run_zmelt({"plugins", "--plugin-path", scratch.path("")}, path);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains("both " + copy + " and " + original));
  CHECK(run_zmelt({"verify", copy}, path).status == 0);
}

TEST_CASE("A library that changes the floating-point mode as it loads changes no result") {
  const auto thermo = [](const std::vector<std::string>& arguments) {
    const Scratch scratch;
    const Outcome outcome = scratch.run(short_trajectory, arguments);
    CHECK_THAT(outcome.err, !Catch::Contains("warning"));
    return read_file(scratch.path("out/trajectory/thermo.csv"));
  };
  CHECK(thermo({"--plugin-path", test_plugin_folder("odd_rounding")}) == thermo({}));
}

}  // namespace
}  // namespace zmelt::test
