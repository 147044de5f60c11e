// The schema, the templates and the pages that describe the command.
#include <sstream>

#include "runtime/pipeline/document.hpp"
#include "runtime/pipeline/json.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

std::vector<std::string> shipped_pipelines() {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("pipelines"))) {
    if (entry.path().extension() == ".json") {
      files.push_back(entry.path());
    }
  }
  REQUIRE(files.size() >= 2);
  return files;
}

void check_verdicts(const std::vector<std::string>& files, const std::string& verdict) {
  const Scratch scratch;
  std::vector<std::string> command = {ZMELT_PYTHON, source_path("tests/framework/cli/validate.py"),
                                      scratch.write("schema.json", run_zmelt({"schema"}).out)};
  std::string expected;
  for (const std::string& file : files) {
    command.push_back(file);
    expected += verdict + "\n";
  }
  const Outcome outcome = Process(command).wait();
  CAPTURE(outcome.err);
  CHECK(outcome.out == expected);
}

/// Both `zmelt check` and the schema must give this verdict on each changed pipeline.
void check_agreement(const std::vector<std::string>& changes, bool valid) {
  const Scratch scratch;
  const Value base = runtime::parse_json(argon_pipeline(2, R"(
      {"name": "a", "plugin": "ensemble", "initial_temperatures_K": [1, 2], "runs": 1,
       "window_ps": 0.8},
      {"name": "b", "plugin": "compare", "input": ["a"]},
      {"name": "c", "plugin": "infer", "input": "a"})",
                                                        5),
                                         "base");
  std::vector<std::string> files;
  for (const std::string& change : changes) {
    runtime::Document document{"base", "", base};
    runtime::apply_override(document, change);
    files.push_back(scratch.write(std::to_string(files.size()), runtime::to_json(document.root)));
    const Outcome outcome = run_zmelt({"check", files.back()});
    CAPTURE(change, outcome.err);
    CHECK(outcome.status == (valid ? 0 : 2));
  }
  check_verdicts(files, valid ? "valid" : "invalid");
}

TEST_CASE("Every shipped pipeline is valid by the schema, in an independent validator") {
  check_verdicts(shipped_pipelines(), "valid");
}

TEST_CASE("The schema accepts each shorthand that zmelt does") {
  check_agreement({"/stages/a/initial_temperatures_K=5",
                   R"(/stages/a/initial_temperatures_K={"from": 1, "to": 2, "count": 3})",
                   "/stages/b/models=gamma", R"(/stages/b/models={"plugin": "gamma"})",
                   R"(/stages/b/models=[{"plugin": "truncated-gamma", "untruncated": "weibull"}])",
                   "/stages/c=report", "/stages/b/name=7", "/$schema=schema.json",
                   R"(/stages/c/parameters={"gamma": 2, "eta": {"lower": 1}})"},
                  true);
}

TEST_CASE("The schema refuses the faults that zmelt does") {
  check_agreement({"/sead=1", "/seed=1.5", "/format=2", "/stages=[]", "/stages/c=ensemble",
                   R"(/stages/c={"name": "c"})", "/system/mass_amu=0", "/system/precision=half",
                   "/system/potential=lennard-jones", "/system/potential/cutof_A=5",
                   "/stages/b/models=beeman", "/stages/a/initial_temperatures_K=[1, 1]",
                   R"(/stages/a/initial_temperatures_K={"from": 1, "to": 2})",
                   "/stages/a/stop_after_melting=1", R"(/stages/c/parameters={"eta": {"low": 1}})"},
                  false);
}

TEST_CASE("Init writes each template with its comments, valid in any folder, and never overwrites",
          "[lammps-data]") {
  const Scratch scratch;
  const std::string list = run_zmelt({"init", "--list"}).out;
  for (const std::string& source : shipped_pipelines()) {
    const std::string name = std::filesystem::path(source).stem();
    const std::string file = scratch.path(name);
    CAPTURE(name);
    CHECK_THAT(list, Catch::Contains(name + " "));
    CHECK(run_zmelt({"init", name, "--out", file}).status == 0);
    CHECK(read_file(file) == read_file(source));
    CHECK_THAT(read_file(file), Catch::StartsWith("//"));
    // Debian's LAMMPS has no machine-learned styles.
    const Outcome checked = run_zmelt({"check", file});
    CHECK((checked.status == 0 || checked.err.find("ML-SNAP package") != std::string::npos));
  }
  const std::string mine = scratch.write("mine.json", "mine");
  CHECK(run_zmelt({"init", "--out", mine}).status == 2);
  CHECK(read_file(mine) == "mine");
  CHECK_THAT(run_zmelt({"init", "quikstart"}).err, Catch::Contains("did you mean \"quickstart\""));
}

TEST_CASE("A newcomer's slips are answered with what to do") {
  const Scratch empty;
  CHECK_THAT(run_zmelt({"chek", "x"}).err, Catch::Contains("did you mean \"check\""));
  const Outcome bare = run_zmelt({"quickstart.json"});
  CHECK(bare.status == 2);
  CHECK_THAT(bare.err, Catch::Contains("zmelt run quickstart.json"));
  CHECK_THAT(run_zmelt({"plugins", "--plugin-path", empty.path("")}).err,
             Catch::Contains("holds no library"));
  CHECK_THAT(empty.run(R"({"stages": [{"plugin": "mine"}]})").err,
             Catch::Contains("--plugin-path"));
}

TEST_CASE("check gives the cell's pressure, and calls no pipeline valid whose first steps fail") {
  const std::string quickstart = source_path("pipelines/quickstart.json");
  CHECK_THAT(run_zmelt({"check", quickstart}).out,
             Catch::Contains("is valid") && Catch::Contains("GPa at 0 K"));
  const Outcome failed =
      run_zmelt({"check", quickstart, "--set", "/system/integrator/timestep_fs=200"});
  CHECK(failed.status != 0);
  CHECK(failed.out.empty());
}

TEST_CASE("The reference page is up to date") {
  INFO("Run scripts/update-reference.");
  const bool current = read_file(source_path("docs/reference.md")) ==
                       run_zmelt({"plugins", "--markdown"}, {"ZMELT_PLUGIN_PATH="}).out;
  CHECK(current);
}

TEST_CASE("The man page names every command and option") {
  std::string page = read_file(source_path("docs/zmelt.1.in"));
  std::erase(page, '\\');
  const std::string help = run_zmelt({"--help"}).out;
  std::istringstream commands(help.substr(help.find("\n  run ")));
  for (std::string command, rest; commands >> command && std::getline(commands, rest);) {
    CHECK_THAT(page, Catch::Contains("\nfB" + command) || Catch::Contains("\n.B " + command));
    std::istringstream words(run_zmelt({command, "--help"}).out);
    for (std::string word; words >> word;) {
      CAPTURE(command, word);
      CHECK((!word.starts_with("--") || page.find(word) != std::string::npos));
    }
  }
}

}  // namespace
}  // namespace zmelt::test
