// The search and its fits, on scripted answers whose truth is known.
#include <algorithm>

#include "scripted.hpp"
#include "support/catch.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// It is more stable than fcc above about 1000 K, and loses that lead under pressure.
constexpr ScriptedPhase hot_bcc = {-3.474, 7.3, 11.95};

TEST_CASE("Intervals hold T_m, the latent heat and the slope about as often as they say",
          "[long]") {
  const auto [settings, scatter] = GENERATE(table<std::string, double>(
      {{"", 1}, {R"(, "precision_K": 20)", 1}, {R"(, "precision_K": 4)", 2}}));
  CAPTURE(settings, scatter);
  const auto stage = ScriptedSubstance::stage(settings);
  constexpr int searches = 300;
  std::map<std::string, double> shares;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    ScriptedSubstance substance(seed);
    substance.guess_ratio = 0.85 + 0.001 * static_cast<double>(seed);
    ScriptedPhase& solid = substance.phases["fcc"];
    ScriptedPhase& liquid = substance.phases["liquid"];
    solid.scatter = liquid.scatter = scatter;
    const Value summary = stage->run(substance).summary;
    REQUIRE(summary.at("reached_precision").boolean());
    const double melting_K = substance.crossing_K("fcc", "liquid", 0);
    const double slope = (substance.crossing_K("fcc", "liquid", 0.01) -
                          substance.crossing_K("fcc", "liquid", -0.01)) /
                         0.02;
    for (const auto& [key, truth] :
         {std::pair("melting_temperature_K", melting_K),
          {"latent_heat_eV", liquid.enthalpy_at(melting_K, 0) - solid.enthalpy_at(melting_K, 0)},
          {"slope_K_per_GPa", slope}}) {
      const Interval found = estimate_in(summary, key);
      shares[key] += found.low < truth && truth < found.high ? 1.0 / searches : 0;
    }
  }
  for (const auto& [key, share] : shares) {
    INFO(key);
    CHECK(share > 0.85);
    CHECK(share < 0.99);
  }
}

TEST_CASE("A first guess that is far off is left behind") {
  ScriptedSubstance substance;
  substance.guess_ratio = GENERATE(0.5, 2.0);
  CHECK(is_near(estimate_in(substance.search().summary, "melting_temperature_K"),
                substance.crossing_K("fcc", "liquid", 0)));
}

TEST_CASE("One run's wild bulk modulus does not spoil a fit") {
  ScriptedSubstance substance;
  substance.wild_task = GENERATE(2U, 3U, 4U, 5U);
  CHECK(is_near(estimate_in(substance.search().summary, "melting_temperature_K"),
                substance.crossing_K("fcc", "liquid", 0)));
}

TEST_CASE("The crystal that melts need not be the given one, and its transition is found") {
  ScriptedSubstance substance;
  substance.phases["bcc"] = hot_bcc;
  substance.phases["bcc"].lowest_K = 850;
  substance.phases["hcp"] = {.highest_K = 0};
  const StageResult result = substance.search(R"(, "lattices": ["fcc", "bcc", "hcp"])");
  CHECK(result.summary.at("crystal").text() == "bcc");
  CHECK(is_near(estimate_in(result.summary, "melting_temperature_K"),
                substance.crossing_K("bcc", "liquid", 0)));
  const Table& transitions = table_in(result, "transitions");
  REQUIRE(transitions.column("from").texts == std::vector<std::string>{"fcc", "fcc", "bcc"});
  CHECK(transitions.column("to").texts == std::vector<std::string>{"bcc", "liquid", "liquid"});
  CHECK(transitions.column("stable").numbers == std::vector<double>{1, 0, 1});
  CHECK(is_near({transitions.column("temperature_K").numbers[0],
                 transitions.column("temperature_low_K").numbers[0],
                 transitions.column("temperature_high_K").numbers[0]},
                substance.crossing_K("fcc", "bcc", 0)));
  CHECK_THAT(all_of(result.findings), Contains("the hcp crystal turns into another"));
  CHECK(result.warnings.empty());
  CHECK(std::ranges::none_of(substance.asked, [](const Value& task) {
    return ScriptedSubstance::phase_of(task) == "hcp" && task.at("kind").text() == "cycle";
  }));
}

TEST_CASE("A beaten crystal costs little, and one that cannot be told apart is warned of") {
  const auto with_hcp_above = [](double gap_eV) {
    ScriptedSubstance substance;
    substance.phases["hcp"] = {-3.5 + gap_eV, 7};
    return substance.search(R"(, "lattices": "hcp")");
  };
  const StageResult beaten = with_hcp_above(0.02);
  CHECK(beaten.warnings.empty());
  CHECK(atom_steps_of(beaten) < 1.4 * atom_steps_of(ScriptedSubstance().search()));
  CHECK_THAT(all_of(with_hcp_above(0).warnings), Contains("two crystals cannot be told apart"));
}

TEST_CASE("A beaten crystal that does not last when cold is not followed to where it changes") {
  ScriptedSubstance substance;
  substance.phases["bcc"] = {.enthalpy_eV = -3.44, .entropy = 7.1, .lowest_K = 900};
  substance.search(R"(, "lattices": "bcc")");
  CHECK(std::ranges::count_if(substance.asked, [](const Value& task) {
          return ScriptedSubstance::phase_of(task) == "bcc" && task.at("kind").text() == "state" &&
                 task.at("temperature_K").number() < 1050;
        }) == 1);
}

TEST_CASE("One that is beaten only when hot is followed to its transition") {
  ScriptedSubstance substance;
  substance.phases["hcp"] = {.enthalpy_eV = -3.638, .entropy = 5, .lowest_K = 700};
  const StageResult result = substance.search(R"(, "lattices": "hcp")");
  const Table& transitions = table_in(result, "transitions");
  REQUIRE(transitions.column("from").texts.at(0) == "hcp");
  CHECK(transitions.column("temperature_K").numbers[0] ==
        Approx(substance.crossing_K("hcp", "fcc", 0)).epsilon(0.03));
}

TEST_CASE("Crystals that flow far below the best one do not lower the first guess") {
  ScriptedSubstance substance;
  substance.phases["bcc"] = substance.phases["hcp"] = {.highest_K = 0, .flow_ratio = 0.2};
  substance.search(R"(, "lattices": ["bcc", "hcp"])");
  CHECK(substance.asked.at(3).at("temperature_K").number() > 1000);
}

TEST_CASE("A curve holds between its isobars, and has Simon's form") {
  ScriptedSubstance substance;
  const StageResult result =
      substance.search(R"(, "pressures_GPa": {"from": 0, "to": 10, "count": 11})");
  for (const Value& point : result.summary.at("curve").list()) {
    const double truth_K = substance.crossing_K("fcc", "liquid", point.at("pressure_GPa").number());
    const Interval found_K = estimate_in(point, "melting_temperature_K");
    CHECK(is_near(found_K, truth_K));
    CHECK(found_K.half_width() <= 0.005 * found_K.value);
  }
  CHECK(atom_steps_of(result) < 3 * atom_steps_of(ScriptedSubstance().search()));
  const Value& simon = result.summary.at("simon");
  CHECK(estimate_in(simon, "T0_K").value *
            std::pow(1 + 6.5 / estimate_in(simon, "a_GPa").value, estimate_in(simon, "b").value) ==
        Approx(substance.crossing_K("fcc", "liquid", 6.5)).epsilon(0.01));
}

TEST_CASE("Where the crystal that melts changes, there is a triple point and no Simon curve") {
  ScriptedSubstance substance;
  substance.phases["bcc"] = {-3.474, 7.3, 12.3};
  const StageResult result =
      substance.search(R"(, "pressures_GPa": [0, 10, 20], "lattices": "bcc")");
  const std::vector<std::string>& crystals = table_in(result, "curve").column("crystal").texts;
  CHECK(crystals.front() == "bcc");
  CHECK(crystals.back() == "fcc");
  const double truth_GPa = root_between(0, 20, [&](double each) {
    return substance.crossing_K("fcc", "liquid", each) -
           substance.crossing_K("bcc", "liquid", each);
  });
  REQUIRE(result.summary.at("triple_points").list().size() == 1);
  const Value& triple = result.summary.at("triple_points").list()[0];
  CHECK(is_near(estimate_in(triple, "pressure_GPa"), truth_GPa));
  CHECK(is_near(estimate_in(triple, "temperature_K"),
                substance.crossing_K("fcc", "liquid", truth_GPa)));
  CHECK(result.summary.at("simon").is_null());
  CHECK(std::ranges::count(
            result.findings,
            "Simon's form is not given, since the crystal that melts changes along the curve.") ==
        1);
}

TEST_CASE(
    "A crystal whose atoms hop is switched where it is quiet, and its G is carried from there") {
  ScriptedSubstance substance;
  substance.phases["fcc"].quiet_below_K = 950;
  const StageResult result = substance.search();
  CHECK(is_near(estimate_in(result.summary, "melting_temperature_K"),
                substance.crossing_K("fcc", "liquid", 0)));
  CHECK(table_in(result, "switches").csv().find("atoms leave their sites") != std::string::npos);
}

TEST_CASE("Switches that are far from equilibrium are lengthened before they are trusted") {
  ScriptedSubstance substance;
  substance.phases["liquid"].friction = 8;
  CHECK(is_near(
      estimate_in(substance.search(R"(, "precision_K": 20)").summary, "melting_temperature_K"),
      substance.crossing_K("fcc", "liquid", 0)));
}

TEST_CASE("What can give no G gives no melting point, and the cause is named") {
  const auto [phase, spoiled, cause] = GENERATE(table<std::string, ScriptedPhase, std::string>(
      {{"fcc", {.enthalpy_eV = -3.5, .entropy = 7, .quiet_below_K = 0}, "atoms leave their sites"},
       {"fcc",
        {.enthalpy_eV = -3.5, .entropy = 7, .hysteresis = 0.3},
        "the dissipation does not fall"},
       {"fcc",
        {.enthalpy_eV = -3.5, .entropy = 7, .hysteresis = 0.08},
        "the dissipation does not fall"},
       {"fcc", {.enthalpy_eV = -3.5, .entropy = 7, .highest_K = 1150}, "before it would melt"},
       {"fcc",
        {.enthalpy_eV = -3.5, .entropy = 7, .highest_K = 0},
        "does not last at any other temperature"},
       {"liquid",
        {.enthalpy_eV = -3.376, .entropy = 8.1, .highest_K = 0},
        "the liquid freezes or hardly flows"}}));
  ScriptedSubstance substance;
  substance.phases[phase] = spoiled;
  const StageResult result = substance.search();
  CHECK_THAT(result.failure, Contains(cause));
  CHECK(std::isnan(table_in(result, "curve").column("melting_temperature_K").numbers.at(0)));
  CHECK(result.answer.text.empty());
}

TEST_CASE("The budget ends the search, and leaves the estimate so far") {
  const StageResult result =
      ScriptedSubstance().search(R"(, "budget_atom_steps": 2e7, "precision_K": 1)");
  CHECK(atom_steps_of(result) <= 2e7);
  CHECK(std::isfinite(estimate_in(result.summary, "melting_temperature_K").value));
  CHECK_THAT(all_of(result.warnings), Contains("the budget ran out"));
  CHECK(result.failure.empty());
}

TEST_CASE("A finer precision, or a further lattice, asks again for most of the earlier tasks") {
  ScriptedSubstance first;
  first.search();
  ScriptedSubstance second;
  second.phases["hcp"] = {-3.48, 7};
  second.search(GENERATE(R"(, "precision_K": 3)", R"(, "lattices": "hcp")"));
  const auto reused = std::ranges::count_if(
      first.asked, [&](const Value& task) { return std::ranges::count(second.asked, task) == 1; });
  CHECK(3 * reused >= 2 * std::ssize(first.asked));
}

TEST_CASE("A campaign that is cut off anywhere gives what it has, and no failure") {
  ScriptedSubstance substance;
  substance.stored_tasks = GENERATE(0U, 1U, 3U, 6U, 9U, 14U);
  const StageResult result = substance.search();
  CHECK(result.failure.empty());
  CHECK(result.warnings.empty());
  CHECK(result.answer.text.empty() == (substance.stored_tasks < 9));
}

}  // namespace
}  // namespace zmelt::test
