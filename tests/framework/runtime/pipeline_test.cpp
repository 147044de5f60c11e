#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

const std::string good_pipeline = argon_pipeline(
    3, R"({"name": "one", "plugin": "trajectory", "steps": 2, "initial_temperature_K": 100})");

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  REQUIRE(text.find(old) != std::string::npos);
  return text.replace(text.find(old), old.size(), with);
}

TEST_CASE("A faulty pipeline is refused before any work, with the file, the place and the cause") {
  const auto [old, with, message] = GENERATE(table<std::string, std::string, std::string>({
      {"\"steps\": 2,", "\"steps\": 2", "malformed JSON"},
      {"100}", "100},\n", "malformed JSON: remove the comma"},
      {"\"stages\"", "\n\n  stages", "column 3: malformed JSON"},
      {"cutoff_A", "cutof_A",
       R"(/system/potential: unknown key "cutof_A"; did you mean "cutoff_A"?)"},
      {"timestep_fs", "timestep", R"(did you mean "timestep_fs"?)"},
      {"\"steps\": 2", R"("steps": 2, "steps": 3)",
       R"(/stages/0/steps: the key "steps" is repeated)"},
      {"\"steps\": 2", R"("steps": 2, "STEPS": 3)", R"(/stages/0: the key "STEPS" is repeated)"},
      {"\"steps\": 2,", "", R"(/stages/0: the key "steps" is missing)"},
      {"beeman", "beaman", R"(unknown integrator plugin "beaman"; did you mean "beeman"?)"},
      {"beeman", "gamma", R"(/system/integrator: unknown integrator plugin "gamma")"},
      {"39.948", "-1", "/system/mass_amu: -1 is out of range; it must be above 0 amu"},
      {"39.948", "\"39,948\"", "/system/mass_amu: expected a number"},
      {"39.948", "1e999", "malformed JSON: number overflow"},
      {"\"steps\": 2", "\"steps\": 2.5", "/stages/0/steps: expected a whole number"},
      {"[3, 3, 3]", "[3000, 3000, 3000]", "/system/lattice/cells"},
      {"8.5", "1000", "/system/potential: the cutoff of 1000 Å takes in"},
      {"8.5", "1", "does not reach the nearest neighbours"},
      {"\"one\"", "\"../one\"", "/stages/0/name: \"../one\" cannot name a folder"},
      {"\"one\"", "\"/tmp\"", "cannot name a folder"},
      {"100}", R"(100}, {"name": "ONE", "plugin": "trajectory", "steps": 1})", "is also named"},
      {"100}", R"(100}, {"plugin": "compare", "input": "one", "models": "gamma"})",
       R"(/stages/1/input: compare needs a stage that gives runs, and "one" (trajectory) does not)"},
      {"100}", R"(100}, {"plugin": "compare", "input": "two", "models": "gamma"})",
       R"(no earlier stage is named "two")"},
      {"100}", R"(100}, {"plugin": "import", "files": "absent.csv"})", "absent.csv"},
      {"100}",
       R"(100}, {"plugin": "ensemble", "runs": 1, "window_ps": 5, "initial_temperatures_K": [9, 9]})",
       "the value 9 is repeated"},
      {"100}",
       R"(100}, {"plugin": "ensemble", "runs": 9000000, "window_ps": 5,
                 "initial_temperatures_K": [1, 2]})",
       "/stages/1/runs: 9000000 runs at each of 2 temperatures pass the limit"},
      {"\"steps\": 2", "\"steps\": " + std::string(100, '['), "deeper than the limit of 32"},
      {"\"system\"", R"("format": 2, "system")", "/format: 2 is out of range"},
  }));
  CAPTURE(with);
  const Scratch scratch;
  const Outcome outcome = scratch.run(replaced(good_pipeline, old, with));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("pipeline.json") && Contains(message));
  CHECK_FALSE(std::filesystem::exists(scratch.path("out")));
}

TEST_CASE("A stage that simulates needs a system") {
  const Outcome outcome = Scratch().run(R"({"stages": [{"plugin": "trajectory", "steps": 1}]})");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/stages/0: trajectory simulates"));
}

TEST_CASE("A missing or oversized pipeline and a wrong flag exit with 2") {
  const Scratch scratch;
  CHECK(run_zmelt({"run", scratch.path("absent.json")}).status == 2);
  CHECK(run_zmelt({"check", scratch.write("big.json", std::string(5 << 20, ' ') + good_pipeline)})
            .status == 2);
  CHECK(scratch.run(good_pipeline, {"--threads", "0"}).status == 2);
  CHECK(scratch.run(good_pipeline, {"--frobnicate"}).status == 2);
  CHECK(run_zmelt({}).status == 2);
}

TEST_CASE("A pipeline reads the same however it was saved") {
  const Scratch scratch;
  REQUIRE(scratch.run(good_pipeline).status == 0);
  const std::string expected = read_file(scratch.path("out/one/thermo.csv"));
  std::string utf16 = "\xFF\xFE";
  std::string capitals;
  for (const char character : good_pipeline) {
    utf16 += {character, '\0'};
    capitals += static_cast<char>(std::toupper(character));
  }
  const std::string variant = GENERATE_COPY("\xEF\xBB\xBF" + good_pipeline, utf16,
                                            "// \xC5ngstr\xF6m\r\n\r\n" + good_pipeline + "/* */",
                                            replaced(capitals, "\"ONE\"", "\"one\""));
  const Scratch other;
  REQUIRE(other.run(variant).status == 0);
  CHECK(read_file(other.path("out/one/thermo.csv")) == expected);
}

TEST_CASE("--set changes a value by its pointer, where a stage goes by position or by name") {
  const Scratch scratch;
  REQUIRE(scratch
              .run(good_pipeline, {"--set", "/stages/one/steps=5", "--set", "/stages/0/name=two",
                                   "--set", "/system/lattice/cells/0=4"})
              .status == 0);
  const Value summary = read_json(scratch.path("out/two/summary.json"));
  CHECK(summary.at("steps").number() == 5);
  CHECK(summary.at("atoms").number() == 144);
  CHECK_THAT(scratch.run(good_pipeline, {"--set", "/stages/7/steps=5"}).err,
             Contains("cannot set /stages/7/steps"));
  CHECK(scratch.run(good_pipeline, {"--set", "steps"}).status == 2);
}

TEST_CASE("check estimates a campaign's cost as a range, and writes nothing") {
  const Scratch scratch;
  const Outcome outcome = run_zmelt({"check", scratch.write("p.json", argon_pipeline(3, R"(
      {"plugin": "ensemble", "runs": 10, "window_ps": 1, "initial_temperatures_K": 13000})"))});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("if all melt at once") && Contains("if none melts"));
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}) == 1);
}

TEST_CASE("plugins lists what is loaded, and one plugin's declared settings") {
  CHECK_THAT(run_zmelt({"plugins"}).out, Contains("lennard-jones") && Contains("ensemble"));
  CHECK_THAT(run_zmelt({"plugins", "lennard-jones"}).out,
             Contains("cutoff_A: number in Å; above 0; required"));
  const Scratch scratch;
  const Value listed =
      read_json(scratch.write("p.json", run_zmelt({"plugins", "beeman", "--json"}).out));
  CHECK(listed.list().at(0).at("settings").list().at(0).at("unit").text() == "fs");
  CHECK(run_zmelt({"plugins", "beaman"}).status == 2);
}

TEST_CASE("Text in a CSV cell stays text") {
  Table table("t", {"name", "value"});
  table.add_row({Value(), -1.5});
  for (const char* text : {"=1+1", "+1", "-1", "@SUM(A1)", "a,\"b\"", "x;=1"}) {
    table.add_row({text, missing});
  }
  CHECK(table.csv() ==
        "name,value\n,-1.5\n'=1+1,\n'+1,\n'-1,\n'@SUM(A1),\n\"a,\"\"b\"\"\",\n\"x;=1\",\n");
}

}  // namespace
}  // namespace zmelt::test
