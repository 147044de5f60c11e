// The search for the melting point, on scripted answers.
#include <fmt/ranges.h>
#include <malloc.h>

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "scripted.hpp"
#include "support/catch.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// Shares of the searches.
struct Tally {
  double estimates = 0;
  double covered = 0;
  /// Without an estimate, and with no bound that is wrong.
  double declined = 0;
  double restarted = 0;
  double with_losses = 0;
  double mean_error = 0;
  double mean_atom_steps = 0;
  std::map<std::string, double> others_covered;
};

Tally tally_of(int searches, const std::string& settings,
               const std::function<Script(numerics::RandomStream&)>& draw) {
  const auto stage = ScriptedContext::stage(settings);
  Tally tally;
  const double one = 1.0 / searches;
  for (int seed = 0; seed < searches; ++seed) {
    numerics::RandomStream random(7, static_cast<std::uint64_t>(seed));
    Script script = draw(random);
    script.melting_K *= 1 + 0.3 * random.uniform();
    ScriptedContext context(script, static_cast<std::uint64_t>(seed));
    const StageResult result = stage->run(context);
    const double truth_K = script.melting_K;
    const Interval found_K = interval_in(result.summary, "melting_temperature_K");
    const bool is_wrong = found_K.low > truth_K || found_K.high < truth_K;
    tally.mean_atom_steps += one * result.summary.at("atom_steps").number();
    if (std::isnan(found_K.value)) {
      REQUIRE_FALSE(result.failure.empty());
      tally.declined += is_wrong ? 0 : one;
      continue;
    }
    tally.estimates += one;
    tally.covered += is_wrong ? 0 : one;
    tally.mean_error += one * (found_K.value / truth_K - 1);
    tally.restarted +=
        std::ranges::count_if(
            context.steps, [](const std::string& step) { return step.starts_with("pilots"); }) > 1
            ? one
            : 0;
    const std::vector<std::string>& outcomes = result.tables.at(1).column("outcome").texts;
    tally.with_losses += std::ranges::count(outcomes, "coexisted") < std::ssize(outcomes) ? one : 0;
    const double expansion_A3 = script.volume_A3(true, truth_K) - script.volume_A3(false, truth_K);
    for (const auto& [key, truth] :
         {std::pair("latent_heat_eV", script.latent_heat_eV),
          {"solid_volume_A3", script.volume_A3(false, truth_K)},
          {"liquid_volume_A3", script.volume_A3(true, truth_K)},
          {"slope_K_per_GPa",
           truth_K * expansion_A3 / script.latent_heat_eV / GPa_per_eV_per_A3}}) {
      const Interval found = interval_in(result.summary, key);
      tally.others_covered[key] += found.low < truth && truth < found.high ? one : 0;
    }
  }
  // The manual gives these figures.
  fmt::print(
      "estimates {:.3f}, covered {:.3f}, declined {:.3f}, restarted {:.2f}, with losses {:.2f}, "
      "mean error {:.3f}%, {:.3g} atom-steps\n",
      tally.estimates, tally.covered, tally.declined, tally.restarted, tally.with_losses,
      100 * tally.mean_error, tally.mean_atom_steps);
  return tally;
}

Script simple_metal(numerics::RandomStream& random) {
  return {.guess_ratio = 0.88 + 0.27 * random.uniform(),
          .relaxation = 15 + 45 * random.uniform(),
          .asymmetry = 4 * random.uniform(),
          .chance_of_loss = 0.04,
          .latent_heat_eV = 0.12 + 0.08 * random.uniform()};
}

TEST_CASE("Of 2,000 searches with lost replicas and restarts, 88% to 94% cover the melting point",
          "[long]") {
  const std::string settings = GENERATE("", R"(, "precision_K": 4)", R"(, "precision_K": 40)");
  CAPTURE(settings);
  const Tally tally = tally_of(2000, settings, simple_metal);
  CHECK((tally.estimates > 0.99 && tally.restarted > 0.3 && tally.with_losses > 0.1));
  CHECK(tally.covered == Approx(0.91).margin(0.03));
  for (const auto& [key, covered] : tally.others_covered) {
    CAPTURE(key);
    CHECK(covered == Approx(0.92).margin(0.05));
  }
}

TEST_CASE("With a slow second relaxation and a high first guess, 85% cover or decline", "[long]") {
  // The slow part's share of the start's distance from T_m, or else any share and any slowness.
  const double share = GENERATE(as<double>(), missing, 0.3, 1.0);
  const std::string settings = GENERATE("", R"(, "precision_K": 25)");
  CAPTURE(share, settings);
  const bool is_mixed = std::isnan(share);
  const Tally tally =
      tally_of(is_mixed ? 1000 : 500, settings, [&](numerics::RandomStream& random) {
        return Script{.guess_ratio = 1.15,
                      .second_relaxation = 40 * (is_mixed ? std::pow(30, random.uniform()) : 30),
                      .second_share = is_mixed ? random.uniform() : share,
                      .asymmetry = 4 * random.uniform(),
                      .recoil = 0.3 * random.uniform(),
                      .latent_heat_eV = 0.21};
      });
  CHECK(tally.covered + tally.declined >= 0.85);
  // Declining is no way out for a crystal that can be measured.
  CHECK(tally.estimates > (share == 1 ? 0.2 : 0.9));
}

TEST_CASE("An error in the relaxation time averages out, whatever the first guess", "[long]") {
  const double relaxation = GENERATE(5.0, 20.0, 60.0);
  const Tally tally = tally_of(100, R"(, "precision_K": 2)", [&](numerics::RandomStream&) {
    return Script{.guess_ratio = 1.04, .relaxation = relaxation};
  });
  CHECK(tally.estimates == Approx(1));
  CHECK(std::abs(tally.mean_error) < 3e-4);
}

TEST_CASE("A precision of 3% takes under a third of the default's work") {
  const auto like_copper = [](numerics::RandomStream&) { return Script(); };
  CHECK(tally_of(50, R"(, "precision_K": 40)", like_copper).mean_atom_steps <
        tally_of(50, "", like_copper).mean_atom_steps / 3);
}

TEST_CASE(
    "A finer precision asks for all the replicas of a coarser one, and centres later ones anew") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    std::vector<std::string> coarser;
    for (const char* precision : {"40", "7", "5", "3"}) {
      ScriptedContext context({}, seed);
      ScriptedContext::stage(fmt::format(R"(, "precision_K": {})", precision))->run(context);
      std::vector<std::string> keys;
      for (const auto& [task, key] : context.replicas) {
        keys.push_back(key);
      }
      CAPTURE(seed, precision);
      REQUIRE(keys.size() >= coarser.size());
      CHECK(std::ranges::equal(coarser, std::span(keys).first(coarser.size())));
      // Further short replicas serve only a coarse precision.
      coarser = keys;
      coarser.resize(context.replicas.back().first.duration < 200 ? 6 : keys.size());
      if (precision == std::string("3")) {
        const auto last = context.replicas.rbegin();
        CHECK(last->first.cell.temperature_K == Approx(1300).epsilon(0.008));
      }
    }
  }
}

TEST_CASE("A crystal that hardly grows misses the precision with the cause, and the advice helps") {
  const Script slow{.guess_ratio = 1.1, .relaxation = 3000, .latent_heat_eV = 0.21};
  ScriptedContext context(slow, 1);
  const StageResult result = ScriptedContext::stage(R"(, "precision_K": 20)")->run(context);
  REQUIRE(result.warnings.size() == 1);
  CHECK_THAT(result.warnings[0], Contains("too slowly") && Contains("\"longest_replica_ps\""));
  CHECK_FALSE(interval_in(result.summary, "melting_temperature_K").half_width() < 20);
  ScriptedContext again(slow, 1);
  const StageResult longer =
      ScriptedContext::stage(R"(, "precision_K": 20, "longest_replica_ps": 1e4)")->run(again);
  CHECK(longer.warnings.empty());
  CHECK(interval_in(longer.summary, "melting_temperature_K").value == Approx(1300).margin(30));
}

TEST_CASE("A crystal that melts but does not grow gets only an upper bound") {
  ScriptedContext context(
      {.guess_ratio = 1.15, .relaxation = 300, .grows = false, .latent_heat_eV = 0.21}, 1);
  const StageResult result = ScriptedContext::stage()->run(context);
  const Interval found_K = interval_in(result.summary, "melting_temperature_K");
  CHECK((std::isnan(found_K.value) && std::isnan(found_K.low) && found_K.high > 1300));
  CHECK_THAT(result.failure, Contains("too slowly"));
  CHECK_THAT(result.answer.text, Contains("T_m < "));
  CHECK(std::isnan(result.tables.at(1).column("melting_temperature_K").numbers.at(0)));
}

TEST_CASE("A crystal that melts but does not grow is seldom given a wrong value", "[long]") {
  const Tally tally = tally_of(300, "", [](numerics::RandomStream& random) {
    return Script{.guess_ratio = 0.95 + 0.2 * random.uniform(),
                  .start_error = 0.004,
                  .recoil = 0.25,
                  .grows = false};
  });
  CHECK(tally.covered + tally.declined >= 0.85);
}

TEST_CASE("An estimate from short replicas does not outlast longer ones that lose their phases") {
  ScriptedContext context({.chance_of_loss = 0.9, .short_ones_last = true}, 1);
  const StageResult result = ScriptedContext::stage()->run(context);
  CHECK_THAT(result.failure, Contains("lost a phase"));
  CHECK(result.summary.at("curve").list().at(0).at("failure").text() == result.failure);
  CHECK(std::isnan(interval_in(result.summary, "melting_temperature_K").value));
}

TEST_CASE("No budget is exceeded, and a larger one never loses the estimate") {
  bool has_estimate = false;
  for (int step = 0; step < 40; ++step) {
    const double budget = 1.5e8 * std::pow(1.06, step);
    ScriptedContext context({}, 1);
    const StageResult result =
        ScriptedContext::stage(fmt::format(R"(, "budget_atom_steps": {})", budget))->run(context);
    CAPTURE(budget, result.warnings);
    CHECK(result.summary.at("atom_steps").number() <= budget);
    const bool had_estimate = std::exchange(
        has_estimate, std::isfinite(interval_in(result.summary, "melting_temperature_K").value));
    CHECK((has_estimate || !had_estimate));
  }
  CHECK(has_estimate);
}

TEST_CASE("A cell that keeps losing phases is given up early, and the user hears of it at once") {
  double replicas = 0;
  int refused = 0;
  std::size_t warned = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    ScriptedContext context({.chance_of_loss = 0.55}, seed);
    const StageResult result = ScriptedContext::stage()->run(context);
    warned += context.early_warnings.size();
    refused += result.failure.find("raise \"atoms\"") != std::string::npos ? 1 : 0;
    for (const auto& [task, key] : context.replicas) {
      replicas += task.duration >= 200 ? 1.0 / 20 : 0;
    }
  }
  CHECK(refused >= 16);
  CHECK(replicas < 14);
  CHECK(warned >= 16);
}

TEST_CASE("Progress names each step, with the estimate so far") {
  ScriptedContext context({}, 1);
  ScriptedContext::stage()->run(context);
  CHECK_THAT(fmt::format("{}", fmt::join(context.steps, "\n")),
             Catch::StartsWith("first guess") && Contains("pilots, T_m perhaps 1") &&
                 Contains("\nreplicas, T_m so far 1") && Contains("each phase alone"));
}

TEST_CASE("A partial campaign gives a temperature from any number of replicas") {
  const auto stage = ScriptedContext::stage();
  for (std::size_t stored = 0; stored < 14; ++stored) {
    ScriptedContext context({.guess_ratio = 1.12}, 1);
    context.stored_replicas = stored;
    const StageResult result = stage->run(context);
    CAPTURE(stored);
    const std::string& finding = result.findings.at(0);
    const double shown_K = std::stod(finding.substr(finding.find(" K") - 4));
    CHECK(shown_K == Approx(1300).epsilon(stored < 4 ? 0.16 : 0.03));
    CHECK((stored < 8 || finding.find("90% interval") != std::string::npos));
  }
}

TEST_CASE("A search at 200 pressures holds no more memory than it declares", "[long]") {
  const auto stage = create<Stage>(
      R"({"plugin": "coexistence", "pressures_GPa": {"from": 0, "to": 1, "count": 200}})");
  ScriptedContext context({.cell_atoms = 2000}, 1);
  stage->prepare(context.setup());
  const auto in_use = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  const double before = in_use();
  double most = 0;
  context.after_batch = [&] { most = std::max(most, in_use() - before); };
  const StageResult result = stage->run(context);
  context.after_batch();
  fmt::print("200 pressures hold {:.0f} MB\n", most / 1e6);
  CHECK(result.files.size() == 200);
  CHECK(most < stage->task_source()->bytes_of_results());
}

TEST_CASE("The band about a single point widens with the slope's error") {
  ScriptedContext context({.volume_noise_A3 = 0.2}, 1);
  const StageResult result = ScriptedContext::stage()->run(context);
  const Series& band = result.figures.at(0).panels.at(0).series.at(0);
  CHECK((band.high.back() - band.low.back()) / 2 ==
        Approx(std::hypot(
            interval_in(result.summary, "melting_temperature_K").half_width(),
            interval_in(result.summary, "slope_K_per_GPa").half_width() * band.x.back())));
  CHECK(band.high.back() - band.low.back() > 1.05 * (band.high[4] - band.low[4]));
}

TEST_CASE("The Z-method's temperature is put on the scale of coexistence, unless it was imported") {
  const bool is_simulated = GENERATE(true, false);
  StageResult runs;
  runs.name = "melts";
  runs.runs.resize(1);
  runs.simulated = is_simulated;
  StageResult unrelated;
  unrelated.runs.resize(1);
  StageResult z_method;
  z_method.input_names = {"melts"};
  z_method.product = MeltingPoint::product;
  z_method.summary = MeltingPoint{{1400, 1390, 1410}, {}, {}, {0, -1, 1}}.summary();
  ScriptedContext context({}, 1);
  context.earlier_results = {&runs, &unrelated, &z_method};
  context.input_results = {&z_method};
  const StageResult result = ScriptedContext::stage()->run(context);
  CHECK(interval_in(result.summary, "z_method_bias_K").value ==
        Approx(1400 * (is_simulated ? 108 / 107.0 / 0.997 : 1) -
               interval_in(result.summary, "melting_temperature_K").value));
}

}  // namespace
}  // namespace zmelt::test
