// The classic Z-method estimate. The superheating limit is the energy at which half of the runs
// melt; the solid branch there gives T_LS, and the liquid branch gives T_m.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "half_melting.hpp"
#include "quantiles/quantiles.hpp"
#include "runs/hidden_melts.hpp"
#include "statistics/solid_temperature.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt {
namespace {

using branches::Block;
using branches::Scan;

/// The lines of one fit of the scan.
struct Curve {
  double limit = 0;
  numerics::LineFit solid_K;
  numerics::LineFit liquid_K;
  numerics::LineFit solid_GPa;
  numerics::LineFit liquid_GPa;
};

class CurveFitter {
 public:
  explicit CurveFitter(const Scan& scan)
      : best_(fit_half_melting(scan, guess_half_melting(scan))),
        gap_(unresolved_gap(scan, best_.centre)),
        solid_(local_reach(scan, &Block::solid_K, gap_.centre)),
        liquid_(local_reach(scan, &Block::liquid_K, gap_.centre)) {}

  const Gap& gap() const { return gap_; }

  /// `place` runs from −1 to 1 across the gap.
  Curve fit(const Scan& scan, double place) const {
    const double shift = gap_.centre - best_.centre + place * gap_.half_width;
    return {fit_half_melting(scan, best_).centre + shift, fit_branch(scan, &Block::solid_K, solid_),
            fit_branch(scan, &Block::liquid_K, liquid_),
            fit_branch(scan, &Block::solid_GPa, solid_),
            fit_branch(scan, &Block::liquid_GPa, liquid_)};
  }

  double lowest(const Scan& scan) const {
    return std::max(solid_.from, scan.blocks.front().abscissa);
  }
  double highest(const Scan& scan) const {
    return std::min(liquid_.to, scan.blocks.back().abscissa);
  }

 private:
  Logistic best_;
  Gap gap_;
  branches::Reach solid_;
  branches::Reach liquid_;
};

std::string between(const Scan& scan, double from, double to) {
  return fmt::format("between {} = {:.6g} and {:.6g} {}", scan.has_energy ? "E" : "T0", from, to,
                     scan.has_energy ? "eV" : "K");
}

[[noreturn]] void ask_to_move(const char* what, bool hotter) {
  throw Error(
      fmt::format("{}, so the superheating limit lies {} the scan; extend it to {} initial "
                  "temperatures",
                  what, hotter ? "above" : "below", hotter ? "higher" : "lower"));
}

void move_hidden_melts(std::vector<Run>& scanned, StageResult& result) {
  const std::vector<std::size_t> hidden = runs::find_hidden_melts(scanned);
  for (const std::size_t place : hidden) {
    Run& run = scanned[place];
    run.melted = true;
    run.liquid_temperature_K = std::exchange(run.solid_temperature_K, missing);
    run.liquid_pressure_GPa = std::exchange(run.solid_pressure_GPa, missing);
  }
  if (!hidden.empty()) {
    result.warnings.push_back(fmt::format(
        "Runs that are listed as unmelted but lie on the liquid branch count here as melted: {}. "
        "They may have melted too early to show a step; leave them out of fits of waiting times.",
        hidden.size()));
  }
}

/// A solid does not cool as its energy rises.
void refuse_unseen_melting(const Scan& scan) {
  const auto fall =
      std::ranges::adjacent_find(scan.blocks, [](const Block& low, const Block& high) {
        return high.solid_K.value() < 0.97 * low.solid_K.value();
      });
  if (fall != scan.blocks.end()) {
    throw Error(
        fmt::format("no run shows a melt, yet the temperature falls {}, so the hotter runs may "
                    "have melted too early to show a step; add runs in that range",
                    between(scan, fall->abscissa, std::next(fall)->abscissa)));
  }
}

void check_scan(const Scan& scan) {
  if (scan.blocks.empty()) {
    throw Error("the runs have neither energies nor initial temperatures");
  }
  if (std::ranges::all_of(scan.blocks, [](const Block& b) { return b.melts == 0; })) {
    refuse_unseen_melting(scan);
    ask_to_move("no run melted", true);
  }
  if (std::ranges::all_of(scan.blocks, [](const Block& b) { return b.melts == b.runs; })) {
    ask_to_move("every run melted", false);
  }
  if (scan.blocks.front().abscissa == scan.blocks.back().abscissa) {
    throw Error("all runs have one energy; a Z curve needs a range of initial temperatures");
  }
}

void check_curve(const Scan& scan, const Curve& curve) {
  if (curve.limit > scan.blocks.back().abscissa) {
    ask_to_move("fewer than half of the hottest runs melted", true);
  }
  if (curve.limit < scan.blocks.front().abscissa) {
    ask_to_move("more than half of the coldest runs melted", false);
  }
  if (!std::isfinite(curve.solid_K.slope())) {
    throw Error(
        "the solid branch needs unmelted runs with solid temperatures at two or more "
        "energies; add lower initial temperatures");
  }
  if (!std::isfinite(curve.liquid_K.slope())) {
    throw Error(
        "the liquid branch needs melted runs with liquid temperatures at two or more "
        "energies; add higher initial temperatures");
  }
  if (curve.solid_K.at(curve.limit) <= curve.liquid_K.at(curve.limit)) {
    throw Error(
        "the solid branch is no hotter than the liquid's at the limit, so some unmelted runs may "
        "be liquid; add lower initial temperatures, and leave out the hottest unmelted runs");
  }
}

Table final_phases(std::span<const Run> runs) {
  Table table("curve",
              {"initial_temperature_K", "energy_eV", "melted", "temperature_K", "pressure_GPa"});
  for (const Run& run : runs) {
    table.add_row({run.initial_temperature_K, run.energy_eV, run.melted,
                   run.melted ? run.liquid_temperature_K : run.solid_temperature_K,
                   run.melted ? run.liquid_pressure_GPa : run.solid_pressure_GPa});
  }
  return table;
}

/// Against the energy or, with `by_pressure`, against the pressure.
Panel curve_panel(const Scan& scan, const CurveFitter& fitter, const Curve& curve,
                  bool by_pressure) {
  Series solid{"Solid", Series::Style::cloud, {}, {}};
  Series liquid{"Liquid", Series::Style::cloud, {}, {}};
  for (const Block& block : scan.blocks) {
    if (block.solid_K.weight > 0) {
      solid.x.push_back(by_pressure ? block.solid_GPa.value() : block.abscissa);
      solid.y.push_back(block.solid_K.value());
    }
    if (block.liquid_K.weight > 0) {
      liquid.x.push_back(by_pressure ? block.liquid_GPa.value() : block.abscissa);
      liquid.y.push_back(block.liquid_K.value());
    }
  }
  Series fit{"Fitted Z", Series::Style::line, {}, {}};
  const auto add_corner = [&](double x, const auto& temperature, const auto& pressure) {
    fit.x.push_back(by_pressure ? pressure.at(x) : x);
    fit.y.push_back(temperature.at(x));
  };
  add_corner(fitter.lowest(scan), curve.solid_K, curve.solid_GPa);
  add_corner(curve.limit, curve.solid_K, curve.solid_GPa);
  add_corner(curve.limit, curve.liquid_K, curve.liquid_GPa);
  add_corner(fitter.highest(scan), curve.liquid_K, curve.liquid_GPa);
  const char* abscissa = scan.has_energy ? "Total energy (eV)" : "Initial temperature (K)";
  return {by_pressure ? "Pressure (GPa)" : abscissa, "Final temperature (K)", {solid, liquid, fit}};
}

void warn_of_gap(const Scan& scan, const Gap& gap, const Interval& limit, StageResult& result) {
  const double width = limit.high - limit.low;
  if (0.9 * 2 * gap.half_width > width / 2) {
    result.warnings.push_back(
        fmt::format("The scan is too coarse to place the limit {}, and that gap dominates the "
                    "intervals. Add runs within it.",
                    between(scan, gap.centre - gap.half_width, gap.centre + gap.half_width)));
  }
}

class ZCurve final : public Stage {
 public:
  explicit ZCurve(const Settings& settings) : resamples_(settings.integer("resamples")) {}

  StageResult run(StageContext& context) override {
    StageResult result;
    std::vector<Run> runs = context.input_runs();
    move_hidden_melts(runs, result);
    const Scan scan = branches::make_scan(runs);
    check_scan(scan);
    const CurveFitter fitter(scan);
    const Curve curve = fitter.fit(scan, 0);
    check_curve(scan, curve);
    std::vector<Curve> draws;
    numerics::RandomStream random(context.setup().seed, 0);
    numerics::RandomStream places(context.setup().seed, 1);
    for (std::int64_t i = 0; i < resamples_; ++i) {
      context.progress(static_cast<double>(i), static_cast<double>(resamples_));
      draws.push_back(fitter.fit(reweighted(scan, random), 2 * places.uniform() - 1));
    }
    const auto interval = [&](const auto& quantity) {
      std::vector<double> values(draws.size());
      std::ranges::transform(draws, values.begin(), quantity);
      std::erase_if(values, [](double value) { return !std::isfinite(value); });
      const Interval central = numerics::central_interval(std::move(values));
      return Interval{quantity(curve), central.low, central.high};
    };

    MeltingPoint point;
    point.melting_temperature_K = interval([](const Curve& c) { return c.liquid_K.at(c.limit); });
    point.superheating_limit_K = interval([](const Curve& c) { return c.solid_K.at(c.limit); });
    point.superheating_energy_eV =
        interval([&](const Curve& c) { return scan.has_energy ? c.limit : missing; });
    point.pressure_GPa = interval([](const Curve& c) { return c.liquid_GPa.at(c.limit); });
    result.summary = point.summary();
    result.findings.push_back(fmt::format("The Z curve gives {} and T_LS = {}, with 90% intervals.",
                                          point.in_words(),
                                          point.superheating_limit_K.in_words("K")));
    result.findings.emplace_back(MeltingPoint::caveat);
    if (std::isfinite(point.melting_temperature_K.value)) {
      result.answer = {MeltingPoint::question, 30,
                       fmt::format("Where half of the runs melt, {}.", point.in_words()),
                       "It reads lower the longer the runs are watched, and the Z-method can be "
                       "several percent off either way.",
                       "z-curve"};
    }
    if (scan.has_energy) {
      result.findings.push_back(fmt::format("Half of the runs melt within the window at E_LS = {}.",
                                            point.superheating_energy_eV.in_words("eV")));
    }
    warn_of_gap(scan, fitter.gap(), interval([](const Curve& c) { return c.limit; }), result);
    add_map(runs, result);
    result.tables.push_back(final_phases(runs));
    Figure figure{"z-curve",
                  "Z curve",
                  "Each run's final phase. The fitted Z drops from T_LS to T_m at the energy where "
                  "half of the runs melt within the window.",
                  {curve_panel(scan, fitter, curve, false)}};
    if (std::isfinite(curve.solid_GPa.slope() + curve.liquid_GPa.slope())) {
      figure.panels.push_back(curve_panel(scan, fitter, curve, true));
      figure.columns = 2;
    }
    result.figures.push_back(std::move(figure));
    return result;
  }

 private:
  static void add_map(std::span<const Run> runs, StageResult& result) {
    const std::optional<SolidTemperatureMap> map = statistics::fit_solid_temperature(runs);
    if (!map) {
      return;
    }
    result.summary["solid_temperature"] =
        Value::Object{{"slope", map->slope}, {"intercept_K", map->intercept_K}};
    result.summary["specific_heat_kB"] = 1.5 / map->slope;
    result.findings.push_back(fmt::format(
        "The solid is at T = {:.4f}·T0 {} {:.0f} K, so its specific heat is {:.2f} k_B an atom.",
        map->slope, map->intercept_K < 0 ? "−" : "+", std::abs(map->intercept_K),
        1.5 / map->slope));
  }

  std::int64_t resamples_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry
      .add<ZCurve>("z-curve",
                   "The Z-method's T_m and superheating limit, from both branches of the Z curve.",
                   {setting::input("runs", "A scan from runs that stay solid to runs that melt."),
                    setting::integer("resamples", "Bootstrap draws for the intervals.")
                        .at_least(100)
                        .at_most(100000)
                        .by_default(1000)})
      .product = MeltingPoint::product;
}
