// The stage "melting-point": T_m, T_LS and the pressure from the divergence of the waiting time.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "figure.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::melting_point {
namespace {

using extrapolation::Level;
using extrapolation::LimitFit;

/// Runs that are all this many shortest means long may lie wholly within the bend.
constexpr double cold_scan = 3;

/// What an input's search assumed, or else the default.
LinearRange range_of_inputs(const StageContext& context) {
  for (const StageResult* input : context.inputs()) {
    if (input->linear_range) {
      return *input->linear_range;
    }
  }
  return {};
}

Table levels_table(const LimitFit& estimate) {
  Table table("means", {"initial_temperature_K", "energy_eV", "runs", "melts", "mean_ps", "shape",
                        "a_per_sqrt_ps", "standard_error_per_sqrt_ps", "use"});
  const double knee = estimate.curve().knee_quantile(0.5);
  for (const Level& level : estimate.levels()) {
    const char* use = estimate.uses(level)           ? level.abscissa < knee ? "bend" : "line"
                      : level.measured()             ? "too hot"
                      : 2 * level.melts < level.runs ? "too cold"
                                                     : "too few melts";
    table.add_row({level.initial_temperature_K,
                   estimate.scan().has_energy ? level.abscissa : missing, level.runs, level.melts,
                   level.mean_ps, level.shape, level.a, level.a * level.relative_error, use});
  }
  return table;
}

void add_estimates(const LimitFit& estimate, StageResult& result) {
  std::vector<std::string> phrases;
  const auto add = [&](const char* key, const Interval& interval, const char* name,
                       const char* unit, const char* column) {
    if (std::isfinite(interval.half_width())) {
      result.summary[key] = interval.summary();
      phrases.push_back(fmt::format("{} = {}", name, interval.in_words(unit)));
    } else {
      result.summary[key] = Interval().summary();
      result.warnings.push_back(
          fmt::format("Too few runs have a {}, so \"{}\" is missing.", column, key));
    }
  };
  add("melting_temperature_K", estimate.melting_temperature_K(), "the Z-method's T_m", "K",
      "liquid_temperature_K");
  add("pressure_GPa", estimate.pressure_GPa(), "its pressure", "GPa", "liquid_pressure_GPa");
  add("superheating_limit_K", estimate.superheating_limit_K(), "T_LS", "K", "solid_temperature_K");
  result.summary["superheating_energy_eV"] =
      (estimate.scan().has_energy ? estimate.limit() : Interval()).summary();
  if (!phrases.empty()) {
    result.findings.push_back(
        fmt::format("The waiting times give, with 90% intervals: {}.", fmt::join(phrases, "; ")));
  }
  result.findings.emplace_back(MeltingPoint::caveat);
}

void add_range(const LimitFit& estimate, StageResult& result) {
  const auto knee_K = [&](double probability) {
    return estimate.initial_temperature_at(estimate.curve().knee_quantile(probability));
  };
  const double hottest_K = estimate.fitted().back().initial_temperature_K;
  const Interval limit_K = estimate.limit_initial_temperature_K();
  result.summary["linear_range"] = Value::Object{
      {"from_initial_temperature_K", Interval{knee_K(0.5), knee_K(0.05), knee_K(0.95)}.summary()},
      {"to_initial_temperature_K", hottest_K},
      {"zero_initial_temperature_K", limit_K.summary()},
      {"error_widening", estimate.widening()}};
  result.findings.push_back(
      fmt::format("1/√(mean waiting time) is linear from T0 = {:.0f} to {:.0f} K, and reaches zero "
                  "at T0 = {}. The linear part may begin anywhere from {:.0f} to {:.0f} K, and the "
                  "intervals allow for that.",
                  knee_K(0.5), hottest_K, limit_K.in_words("K"), knee_K(0.05), knee_K(0.95)));
  if (estimate.widening() > 1) {
    result.warnings.push_back(fmt::format(
        "The mean waiting times scatter {:.2g} times as far from the fit as their errors allow, so "
        "those errors were widened. If the figure's curve levels off at its hot end, raise "
        "\"shortest_mean_ps\".",
        estimate.widening()));
  }
}

std::string dependence_on_prior(std::span<const Run> runs, const LinearRange& range) {
  std::vector<std::string> outcomes;
  for (const double factor : {2.0 / 3, 1.0, 8.0 / 3}) {
    const LinearRange other{range.shortest_mean_ps, factor * range.straight_below_ps};
    try {
      outcomes.push_back(fmt::format("±{:.0f} K with {:.3g} ps{}",
                                     LimitFit(runs, other).melting_temperature_K().half_width(),
                                     other.straight_below_ps, factor == 1 ? ", as used here" : ""));
    } catch (const extrapolation::Unsupported&) {
      outcomes.push_back(fmt::format("unknown with {:.3g} ps", other.straight_below_ps));
    }
  }
  return fmt::format(
      "The interval of T_m depends on a prior: \"straight_below_ps\" is the mean waiting time "
      "below which the curve is taken to be linear. The interval is {}.",
      fmt::join(outcomes, "; "));
}

class Extrapolation final : public Stage {
 public:
  explicit Extrapolation(Settings settings) : settings_(std::move(settings)) {}

  StageResult run(StageContext& context) override {
    const LinearRange range = extrapolation::read_range(settings_, range_of_inputs(context));
    const std::vector<Run> runs = context.input_runs();
    const LimitFit estimate(runs, range);
    StageResult result;
    add_estimates(estimate, result);
    add_range(estimate, result);
    if (std::isfinite(estimate.melting_temperature_K().half_width())) {
      result.findings.push_back(dependence_on_prior(runs, range));
      const MeltingPoint point{.melting_temperature_K = estimate.melting_temperature_K(),
                               .pressure_GPa = estimate.pressure_GPa()};
      result.answer = {MeltingPoint::question, 40,
                       fmt::format("Extrapolated to an infinite wait, {}.", point.in_words()),
                       "The Z-method can be several percent off either way, since its crystal must "
                       "superheat before it melts. "
                       "The stages \"free-energy\" and \"coexistence\" have no such bias.",
                       "melting-point"};
    }
    if (const double mean_ps = estimate.fitted().back().mean_ps;
        mean_ps > cold_scan * range.shortest_mean_ps) {
      result.warnings.push_back(
          fmt::format("Even the hottest runs used wait {:.3g} ps on average. If all lie where the "
                      "figure's curve bends, T_m reads low; add hotter runs, down to a mean of "
                      "{:g} ps.",
                      mean_ps, range.shortest_mean_ps));
    }
    std::vector<const StageResult*> others = context.earlier();
    std::erase_if(others, [](const StageResult* other) {
      return std::isnan(MeltingPoint::of(*other).melting_temperature_K.half_width());
    });
    for (const StageResult* other : others) {
      result.findings.push_back(fmt::format("For comparison, the stage \"{}\" gives {}.",
                                            other->name, MeltingPoint::of(*other).in_words()));
    }
    result.tables.push_back(levels_table(estimate));
    result.figures.push_back(extrapolation_figure(estimate, others));
    return result;
  }

 private:
  Settings settings_;
};

}  // namespace
}  // namespace zmelt::melting_point

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  std::vector<Setting> settings = extrapolation::range_settings();
  for (Setting& each : settings) {
    each.help += " An adaptive input's value comes before that default.";
  }
  settings.insert(
      settings.begin(),
      setting::input("runs", "Many runs at each of three or more initial temperatures."));
  registry
      .add<melting_point::Extrapolation>(
          "melting-point",
          "The Z-method's T_m with its interval, from where the waiting time diverges.",
          std::move(settings))
      .product = MeltingPoint::product;
}
