// The corrections from a fitted EAM to a costly potential: the tasks against a closed form, and the
// search on scripted answers.
#include "fitted_eam/fitted_system.hpp"
#include "fixtures.hpp"
#include "scripted.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

const std::string with_fit = R"(, "input": "fit")";

/// It reaches only the nearest neighbours of an fcc crystal with the constant 4 Å.
fitted_eam::Eam repulsion(double strength) {
  return {{"Ar"}, 16, 2.83, {3.6, 20}, {{0.5, 2, {0, 0, 0.2 * strength}}}, {{{3.6}, {strength}}}};
}

// A harmonic crystal that is s times as stiff has the Helmholtz energy (3N − 3)/2·k_B·T·ln s more,
// and the same thermal energy.
TEST_CASE("The series and the switches give what scaling a cold crystal's energy does to it") {
  constexpr double temperature_K = 100;
  constexpr double thermal_eV = boltzmann_eV_per_K * temperature_K;
  const protocols::CellPlan cell = cube(temperature_K, 4, 2);
  const auto scaled_by = [&](double stiffness) {
    protocols::Material material = material_of(
        R"({"plugin": "molecular-dynamics", "lattice": {"type": "fcc", "constant_A": 4, "cells": [3, 3, 3], "element": "Ar"},
        "potential": {"plugin": "lennard-jones", "epsilon_K": 100, "sigma_A": 2.6, "cutoff_A": 5},
        "integrator": {"plugin": "beeman", "timestep_fs": 5}})");
    material.costly_system = fitted_eam::make_system(repulsion(stiffness), *material.system);
    material.system = fitted_eam::make_system(repulsion(1), *material.system);
    return material;
  };
  NoControl control;
  const protocols::Material near = scaled_by(1.1);
  const Snapshot ideal = near.unit.repeated(cell.repeats, cell.edges_A);
  const double static_eV =
      fitted_eam::Evaluator(*near.system, ideal, control)(ideal).potential_energy_eV / 32;
  constexpr double modes = 1.5 * 31 / 32;

  const fitted_eam::SeriesResult series = fitted_eam::SeriesTask{.cell = cell}.run(near, control);
  REQUIRE(series.samples.size() == fitted_eam::SeriesTask::samples);
  double mean_eV = 0;
  for (const fitted_eam::Comparison& sample : series.samples) {
    CHECK(sample.difference_eV == Approx(0.1 * sample.fit_energy_eV).epsilon(1e-3));
    mean_eV += sample.difference_eV / fitted_eam::SeriesTask::samples;
  }
  CHECK((mean_eV - 0.1 * static_eV) / thermal_eV == Approx(0.1 * modes).margin(0.02));

  // The first term of the series alone would be 0.45 k_B·T higher.
  const fitted_eam::CostlyCycleResult costly_cycle =
      fitted_eam::CostlyCycleTask{.cell = cell, .duration = 6}.run(scaled_by(2), control);
  CHECK((costly_cycle.helmholtz_difference_eV() - static_eV) / thermal_eV ==
        Approx(modes * std::log(2)).margin(0.1));
  CHECK((costly_cycle.energy_difference_eV - static_eV) / thermal_eV == Approx(0).margin(0.3));
  CHECK(std::abs(costly_cycle.dissipation_eV()) < 0.15 * thermal_eV);
}

/// Its fit melts about 5% too high, with a latent heat and volumes that are off too.
ScriptedSubstance with_fitted_phases(std::uint64_t seed, double variance_term) {
  ScriptedSubstance substance(seed);
  substance.variance_term = variance_term;
  substance.fitted_phases = substance.phases;
  substance.fitted_phases["fcc"].volume_A3 += 0.02;
  ScriptedPhase& liquid = substance.fitted_phases["liquid"];
  liquid.enthalpy_eV += 0.01;
  liquid.entropy += 0.035;
  liquid.volume_A3 -= 0.03;
  return substance;
}

std::ptrdiff_t count_tasks(const ScriptedSubstance& substance, const std::string& kind,
                           bool fitted) {
  return std::ranges::count_if(substance.asked, [&](const Value& task) {
    return task.at("kind").text() == kind && (task.find("fit") != nullptr) == fitted;
  });
}

TEST_CASE("Corrected intervals hold the costly potential's values, by either method", "[long]") {
  const double variance_term = GENERATE(0.005, 0.06);
  const auto stage = ScriptedSubstance::stage(with_fit + R"(, "precision_K": 10)");
  constexpr int searches = 100;
  std::map<std::string, double> shares;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    ScriptedSubstance substance = with_fitted_phases(seed, variance_term);
    const Value summary = stage->run(substance).summary;
    REQUIRE(summary.at("reached_precision").boolean());
    REQUIRE(count_tasks(substance, "cycle", false) == 0);
    shares["switching"] += count_tasks(substance, "costly cycle", true) > 0 ? 1.0 / searches : 0;
    const double melting_K = substance.crossing_K("fcc", "liquid", 0);
    CHECK(summary.at("fitted_melting_temperature_K").number() > 1.03 * melting_K);
    const ScriptedPhase& liquid = substance.phases["liquid"];
    for (const auto& [key, truth] :
         {std::pair("melting_temperature_K", melting_K),
          {"latent_heat_eV",
           liquid.enthalpy_at(melting_K, 0) - substance.phases["fcc"].enthalpy_at(melting_K, 0)},
          {"liquid_volume_A3", liquid.volume_at(melting_K, 0)}}) {
      const Interval found = estimate_in(summary, key);
      shares[key] += found.low < truth && truth < found.high ? 1.0 / searches : 0;
    }
  }
  CAPTURE(variance_term);
  CHECK(shares.extract("switching").mapped() == Approx(variance_term > 0.02 ? 1 : 0).margin(0.1));
  for (const auto& [key, share] : shares) {
    CAPTURE(key);
    CHECK(share > 0.82);
  }
}

TEST_CASE("A fit serves a whole melting curve, and only the costly atom-steps are counted") {
  ScriptedSubstance substance = with_fitted_phases(1, 0.002);
  const StageResult result = substance.search(with_fit + R"(, "pressures_GPa": [0, 10, 20])");
  for (const Value& point : result.summary.at("curve").list()) {
    CHECK(is_near(estimate_in(point, "melting_temperature_K"),
                  substance.crossing_K("fcc", "liquid", point.at("pressure_GPa").number())));
  }
  CHECK(count_tasks(substance, "costly cycle", true) == 0);
  CHECK(atom_steps_of(result) ==
        256 * 25 * static_cast<double>(count_tasks(substance, "series", true)));
  CHECK(result.warnings.empty());
}

TEST_CASE("Only the costly potential can show that a crystal is unstable") {
  ScriptedSubstance substance = with_fitted_phases(1, 0.005);
  substance.phases["bcc"] = substance.fitted_phases["bcc"] = {-3.474, 7.3, 11.95};
  substance.fitted_phases["bcc"].highest_K = GENERATE(0, 900);
  const std::string settings = with_fit + R"(, "lattices": "bcc")";

  SECTION("A crystal that only the fit lacks is simulated without it, and may be the one to melt") {
    const StageResult result = substance.search(settings);
    CHECK(result.summary.at("crystal").text() == "bcc");
    CHECK(is_near(estimate_in(result.summary, "melting_temperature_K"),
                  substance.crossing_K("bcc", "liquid", 0)));
    CHECK_THAT(all_of(result.warnings), Contains("the potential holds the bcc crystal"));
  }
  SECTION("One that both lack costs one short run") {
    substance.phases["bcc"].highest_K = 0;
    const StageResult result = substance.search(settings);
    CHECK_THAT(all_of(result.findings),
               Contains("with the potential itself, the bcc crystal turns"));
    CHECK(count_tasks(substance, "state", false) == 1);
    CHECK(result.warnings.empty());
  }
  SECTION("Without the budget for that run, nothing is claimed") {
    const StageResult result =
        substance.search(settings + R"(, "precision_K": 40, "budget_atom_steps": 1.5e5)");
    CHECK_THAT(all_of(result.warnings), Contains("says nothing of the potential itself"));
    CHECK_THAT(all_of(result.findings), !Contains("the bcc crystal"));
  }
}

TEST_CASE("A fit that is far off is given up, and the potential itself gives the answer") {
  ScriptedSubstance substance = with_fitted_phases(1, 0.005);
  const std::string fault = GENERATE("no crystal", "no liquid", "low", "swollen", "noisy");
  CAPTURE(fault);
  ScriptedPhase& solid = substance.fitted_phases["fcc"];
  solid.highest_K = fault == "no crystal" ? 0 : fault == "low" ? 1000 : HUGE_VAL;
  solid.volume_A3 += fault == "swollen" ? 1 : 0;
  substance.fitted_phases["liquid"].quiet_below_K = fault == "no liquid" ? 0 : HUGE_VAL;
  substance.variance_term = fault == "noisy" ? 30 : 0.005;
  const StageResult result = substance.search(with_fit);
  CHECK(result.summary.at("reached_precision").boolean());
  CHECK(is_near(estimate_in(result.summary, "melting_temperature_K"),
                substance.crossing_K("fcc", "liquid", 0)));
  CHECK_THAT(all_of(result.warnings), Contains("So free energies use the potential itself"));
  CHECK((fault != "noisy" || result.warnings[0].find("the variance term") != std::string::npos));
  CHECK(atom_steps_of(result) < 2 * atom_steps_of(ScriptedSubstance().search()));
}

TEST_CASE("A fit's answer is kept if the budget cannot pay for a search without it") {
  ScriptedSubstance substance = with_fitted_phases(1, 0.005);
  // At 40 GPa, the fit's crystal no longer lasts up to T_m.
  substance.fitted_phases["fcc"].highest_K = 1800;
  const StageResult result = substance.search(
      with_fit + R"(, "pressures_GPa": [0, 40], "precision_K": 20, "budget_atom_steps": 2e6)");
  CHECK(is_near(estimate_in(result.summary, "melting_temperature_K"),
                substance.crossing_K("fcc", "liquid", 0)));
  CHECK_THAT(result.failure, Contains("At 40 GPa") && Contains("the budget ran out"));
  CHECK_THAT(all_of(result.warnings), Contains("fitted only from 0 to 20 GPa"));
}

TEST_CASE("A search that is cut short never gives the fit's own T_m as the answer") {
  ScriptedSubstance whole = with_fitted_phases(1, 0.005);
  whole.search(with_fit);
  for (std::size_t stored = 0; stored < 30; ++stored) {
    ScriptedSubstance substance = with_fitted_phases(1, 0.005);
    substance.stored_tasks = stored;
    const StageResult result = substance.search(with_fit);
    CHECK((count_tasks(substance, "series", true) >= 2 || result.answer.text.empty()));
  }
  REQUIRE(whole.asked.size() > 30);
}

}  // namespace
}  // namespace zmelt::test
