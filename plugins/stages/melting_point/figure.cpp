#include "figure.hpp"

#include <algorithm>
#include <cmath>

#include "quantiles/quantiles.hpp"
#include "statistics/prediction.hpp"

namespace zmelt::melting_point {
namespace {

using branches::Block;
using extrapolation::Level;
using extrapolation::LimitFit;
using statistics::add_point;
using Style = Series::Style;

Interval around(double value, double error) {
  return {value, value - numerics::deviations_for_90 * error,
          value + numerics::deviations_for_90 * error};
}

Panel make_panel(const LimitFit& estimate, const char* y_label, std::vector<Series> series) {
  std::erase_if(series, [](const Series& each) {
    return std::ranges::none_of(each.y, [](double y) { return std::isfinite(y); });
  });
  return {estimate.scan().has_energy ? "Total energy (eV)" : "Initial temperature (K)", y_label,
          std::move(series)};
}

Panel waiting_panel(const LimitFit& estimate) {
  const extrapolation::BentLine& curve = estimate.curve();
  Series fitted{"Fitted", Style::points, {}, {}};
  Series hot{"Too hot to use", Style::points, {}, {}};
  for (const Level& level : estimate.levels()) {
    if (level.measured()) {
      add_point(estimate.uses(level) ? fitted : hot, level.abscissa,
                around(level.a, level.a * level.relative_error));
    }
  }
  Series line{"Straight part", Style::line, {}, {}};
  Series bend{"With its bend", Style::dashed, {}, {}};
  constexpr int pieces = 40;
  for (int i = 0; i <= pieces; ++i) {
    const double fraction = static_cast<double>(i) / pieces;
    const double x = std::lerp(estimate.limit().value, fitted.x.back(), fraction);
    add_point(line, x, around(curve.mean({x, true}), curve.error({x, true})));
    bend.x.push_back(std::lerp(fitted.x.front(), curve.knee_quantile(0.5), fraction));
    bend.y.push_back(curve.mean({bend.x.back()}));
  }
  if (bend.x.front() == bend.x.back()) {
    bend = {};
  }
  return make_panel(estimate, "a = ⟨t⟩^(−1/2) (ps^(−1/2))", {line, bend, fitted, hot});
}

Panel branch_panel(const LimitFit& estimate, const std::vector<const StageResult*>& others) {
  const branches::Scan& scan = estimate.scan();
  const double limit = estimate.limit().value;
  const double hottest = estimate.fitted().back().abscissa;
  const auto branch = [&](const char* label, branches::Mean Block::*temperature) {
    const numerics::LineFit line =
        fit_branch(scan, temperature, local_reach(scan, temperature, limit));
    return Series{label, Style::line, {limit, hottest}, {line.at(limit), line.at(hottest)}};
  };
  Series ends{"T_LS and T_m, extrapolated", Style::points, {}, {}};
  add_point(ends, limit, estimate.superheating_limit_K());
  add_point(ends, limit, estimate.melting_temperature_K());
  std::vector<Series> series = {branch("Solid branch", &Block::plateau_K),
                                branch("Liquid branch", &Block::liquid_K), ends};
  for (const StageResult* other : others) {
    const MeltingPoint point = MeltingPoint::of(*other);
    if (scan.has_energy && std::isfinite(point.superheating_energy_eV.value)) {
      series.push_back({"T_m, from the stage " + other->name, Style::points, {}, {}});
      add_point(series.back(), point.superheating_energy_eV.value, point.melting_temperature_K);
    }
  }
  return make_panel(estimate, "Temperature (K)", series);
}

}  // namespace

Figure extrapolation_figure(const LimitFit& estimate,
                            const std::vector<const StageResult*>& others) {
  Figure figure{
      "melting-point",
      "Extrapolation to the superheating limit",
      "The mean waiting time ⟨t⟩ diverges where the straight part of 1/√⟨t⟩ reaches zero. "
      "There the solid branch gives T_LS, and the liquid branch gives T_m. Bars and the "
      "band are 90% intervals.",
      {waiting_panel(estimate)}};
  if (Panel panel = branch_panel(estimate, others); !panel.series.empty()) {
    figure.panels.push_back(std::move(panel));
    figure.columns = 2;
  }
  return figure;
}

}  // namespace zmelt::melting_point
