#include <cmath>
#include <map>

#include "runtime/pipeline/json.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

const std::string buckingham =
    R"({"a_eV": 22500, "rho_A": 0.2552, "c_eV_A6": 54.14, "cutoff_A": 8.5})";

Outcome verify_test_plugin(const std::string& library, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(),
                   {"verify", test_plugin_folder(library) + "/" + library + ".so"});
  return run_zmelt(arguments);
}

std::string morse_table() {
  constexpr int rows = 1000;
  std::string text = fmt::format("MORSE\nN {}\n\n", rows);
  for (int row = 1; row <= rows; ++row) {
    const double r = 1.5 + 0.005 * row;
    const double decay = std::exp(3 - r);
    text += fmt::format("{} {} {} {}\n", row, r, decay * (decay - 2), 2 * decay * (decay - 1));
  }
  return text;
}

TEST_CASE("Every plugin that comes with zmelt passes verify", "[lammps-data]") {
  const Scratch scratch;
  std::map<std::string, std::string> settings = {
      {"lennard-jones", R"({"epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 8.5})"},
      {"morse", R"({"depth_eV": 0.34, "alpha_per_A": 1.36, "distance_A": 2.87, "cutoff_A": 7})"},
      {"eam", R"({"file": "CuZr_mm.eam.fs"})"},
      {"stillinger-weber", R"({"file": "CdTe.sw"})"},
      {"nep",
       fmt::format(R"({{"file": "{}"}})", source_path("tests/data/nep/three-elements-zbl.txt"))},
      {"by-pair", R"({"pairs": {"elements": ["Ar", "Ar"], "potential":
          {"plugin": "lennard-jones", "epsilon_K": 119.8, "sigma_A": 3.41, "cutoff_A": 8.5}}})"},
      {"tabulated", fmt::format(R"({{"file": "{}", "keyword": "MORSE"}})",
                                scratch.write("morse.table", morse_table()))},
      {"molecular-dynamics", argon_system(3, 6.3)},
      {"lammps",
       R"({"lattice": {"type": "fcc", "constant_A": 4.2, "cells": [3, 3, 3], "element": "Ar"},
          "timestep_fs": 2, "pair_style": "lj/cut 6.3", "pair_coeff": "1 1 0.01032 3.41"})"},
      {"infer", R"({"distribution": "exponential", "law": "alfe", "effective_samples": 100})"}};
  const Value plugins =
      runtime::parse_json(run_zmelt({"plugins", "--json"}, {"ZMELT_PLUGIN_PATH="}).out, "plugins");
  REQUIRE(plugins.list().size() > 20);
  for (const Value& plugin : plugins.list()) {
    const std::string& name = plugin.at("name").text();
    const Outcome outcome = run_zmelt({"verify", plugin.at("file").text(), name, "--settings",
                                       settings.try_emplace(name, "{}").first->second});
    CAPTURE(name, outcome.out, outcome.err);
    CHECK(outcome.status == 0);
    CHECK((plugin.at("kind").text() == "stage" || !Catch::Contains("skipped").match(outcome.out)));
  }
}

TEST_CASE("Every example passes verify, with nothing skipped") {
  const std::string name =
      GENERATE("arrhenius", "buckingham", "log_logistic", "melt_fraction", "tersoff");
  const Outcome outcome =
      verify_test_plugin(name, {"--settings", name == "buckingham" ? buckingham : "{}"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, !Catch::Contains("skipped") && !Catch::Contains("FAILED"));
}

TEST_CASE("Verify catches each breach of contract, and says what is wrong") {
  const auto [name, claim, reason] = GENERATE(table<std::string, std::string, std::string>({
      {"wrong-sign", "forces are minus the gradient", "the sign is wrong"},
      {"steep", "forces are minus the gradient", "the slope adds up to"},
      {"lopsided", "a pair has one energy in both orders", "the swapped pair's energy"},
      {"site-force", "gradients are the derivatives", "the sign is wrong"},
      {"site-in-field", "neither turning a site", "the turned site"},
      {"site-jump", "a neighbour at the cutoff", "one more neighbour"},
      {"site-memory", "batches, precision and earlier calls", "in a later call"},
      {"site-nan", "gradients are the derivatives", R"(the potential "site-nan" returned NaN)"},
      {"bad-default", "its settings are well declared", "-1 is out of range"},
      {"unnormalised", "the density integrates", "but F rises by"},
      {"overfull", "the distribution function rises", "F rises to 1.01"},
      {"wrong-mean", "its optional members agree", "mean() is"},
      {"two-steps", "it holds at the values that a search reaches",
       "NaN as its log density for the parameters (1, 1)"},
      {"euler", "it conserves the energy", "the energy strays"},
      {"too-warm", "it recovers a known target", "the deviation of x0"},
      {"no-jacobian", "its coordinates invert", "ln |det J| is -0.693"},
      {"always-melts", "it finds no melt in a solid", "it found one"},
      {"counting", "it analyses a sample campaign", "the tables differ"},
  }));
  const Outcome outcome = verify_test_plugin("breaches", {name});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, Catch::Contains("FAILED   " + claim) && Catch::Contains(reason));
}

TEST_CASE("Verify refuses missing settings and unknown names as bad input") {
  const auto [argument, message] = GENERATE(table<std::string, std::string>({
      {"buckingham", R"(--settings: top level: the key "a_eV" is missing)"},
      {"buckinham", R"(did you mean "buckingham"?)"},
      {"--settings=[1]", "expected an object"},
  }));
  const Outcome outcome = verify_test_plugin("buckingham", {argument});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains(message));
}

}  // namespace
}  // namespace zmelt::test
