#include "figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tables.hpp"

namespace zmelt::free_energy {
namespace {

constexpr std::size_t most_pressures = 6;
constexpr std::size_t most_switches = 12;
constexpr std::size_t most_cycles = 4;

void extend(Series& series, double x, const Interval& y) {
  series.x.push_back(x);
  series.y.push_back(y.value);
  series.low.push_back(y.low);
  series.high.push_back(y.high);
}

Figure phase_diagram(const Survey& survey, const Goal& goal, std::span<const TriplePoint> triples) {
  Panel panel{"Pressure (GPa)", "Temperature (K)"};
  const std::vector<double> grid_GPa = pressure_grid(goal);
  double before_GPa = missing;
  for (const double pressure_GPa : grid_GPa) {
    const std::optional<Melting> melting = melting_at(survey, pressure_GPa);
    for (const Transition& each : transitions_at(survey, pressure_GPa)) {
      if (!melting || each.temperature_K < goal.lowest_for(melting->temperature_K) ||
          each.temperature_K > melting->temperature_K || !is_stable(survey, each)) {
        continue;
      }
      // A line ends where its transition is no longer found.
      const std::string group =
          survey.phases[each.from].name + " to " + survey.phases[each.to].name;
      auto line = std::ranges::find_if(panel.series, [&](const Series& series) {
        return series.group == group && series.x.back() == before_GPa;
      });
      if (line == panel.series.end()) {
        const bool is_first = std::ranges::count(panel.series, group, &Series::group) == 0;
        line = panel.series.insert(
            line, {is_first ? group : "", Series::Style::line, {}, {}, {}, {}, group});
      }
      extend(*line, pressure_GPa, temperature_K(survey, each));
    }
    before_GPa = pressure_GPa;
  }
  for (Series& series : panel.series) {
    series.style = series.x.size() == 1 ? Series::Style::points : series.style;
  }
  if (!triples.empty()) {
    Series& marks =
        panel.series.emplace_back(Series{"Triple point", Series::Style::points, {}, {}});
    for (const TriplePoint& triple : triples) {
      extend(marks, triple.pressure_GPa.value, triple.temperature_K);
    }
  }
  return {"phase-diagram",
          "The phase diagram",
          "At each transition, the first phase is the stable one below, and the second above. Bars "
          "and bands are 90% intervals.",
          {panel}};
}

/// Each other crystal's G, less that of `base`.
Panel gaps_from(std::size_t base, const Survey& survey, double pressure_GPa, const Range& shown) {
  Panel panel{"Temperature (K)",
              fmt::format("G less that of {} (meV an atom)",
                          base == survey.liquid() ? "the liquid" : survey.phases[base].name),
              {},
              fmt::format("{:g} GPa", pressure_GPa)};
  const Range of_base = survey.range_of(base, pressure_GPa).within(shown);
  for (std::size_t crystal = 0; crystal < survey.liquid(); ++crystal) {
    Series series{survey.phases[crystal].name, Series::Style::line, {}, {}};
    for (const double at_K :
         temperature_grid(survey.range_of(crystal, pressure_GPa).within(of_base))) {
      const Gap gap = gap_between(survey, base, crystal, at_K, pressure_GPa);
      const double reach_eV = errors_in_interval * gap.error_eV;
      extend(series, at_K,
             {1000 * gap.value_eV, 1000 * (gap.value_eV - reach_eV),
              1000 * (gap.value_eV + reach_eV)});
    }
    if (crystal != base && !series.x.empty()) {
      panel.series.push_back(std::move(series));
    }
  }
  if (!panel.series.empty()) {
    panel.series.push_back(
        {survey.phases[base].name, Series::Style::dashed, {of_base.low_K, of_base.high_K}, {0, 0}});
  }
  return panel;
}

Panel paths_of(const PhaseData& phase, const StatePoint& point) {
  const auto longest = std::find_if(point.cycles.rbegin(), point.cycles.rend(),
                                    [](const auto& each) { return !each.second.sound.empty(); });
  Panel panel{"λ, the reference's share",
              "U − U_ref (eV an atom)",
              {},
              fmt::format("{}, {:.0f} K, {:g} GPa", phase.name, point.cell.temperature_K,
                          point.cell.pressure_GPa)};
  const std::vector<switching::CycleResult>& cycles = longest->second.sound;
  for (const switching::CycleResult& cycle :
       std::span(cycles).first(std::min(cycles.size(), most_cycles))) {
    const bool is_first = panel.series.empty();
    panel.series.push_back({is_first ? "Forward" : "",
                            Series::Style::line,
                            cycle.lambdas,
                            cycle.forward_path_eV,
                            {},
                            {},
                            "Forward"});
    panel.series.push_back({is_first ? "Backward" : "",
                            Series::Style::dashed,
                            cycle.lambdas,
                            cycle.backward_path_eV,
                            {},
                            {},
                            "Backward"});
  }
  return panel;
}

Figure switches_figure(const Survey& survey) {
  Figure figure{"switches", "The switches",
                fmt::format("Forward is from the potential to the reference. The area between the "
                            "two paths is twice the dissipation. At most {} of the slowest cycles "
                            "are drawn, for at most {} states; switches.csv lists them all.",
                            most_cycles, most_switches)};
  figure.role = Figure::Role::diagnostic;
  for (const PhaseData& phase : survey.phases) {
    std::size_t drawn = 0;
    for (const auto& [pressure_GPa, isobar] : phase.isobars) {
      for (const auto& [level, point] : isobar.points) {
        if (point.has_gibbs_energy() &&
            drawn++ < std::max<std::size_t>(most_switches / survey.phases.size(), 1)) {
          figure.panels.push_back(paths_of(phase, point));
        }
      }
    }
  }
  return figure;
}

}  // namespace

std::vector<Figure> figures_of(const Survey& survey, const Goal& goal,
                               std::span<const Point> points,
                               std::span<const TriplePoint> triples) {
  Figure against_liquid{"gibbs-energies", "Each crystal's Gibbs energy against the liquid's",
                        "The lowest phase is the stable one, and a crystal melts where it crosses "
                        "zero. Bands are 90% intervals."};
  Figure among_crystals{"crystals", "The crystals' Gibbs energies against each other",
                        "Zero is the crystal that melts. Each other one is drawn where it lasts. "
                        "Bands are 90% intervals."};
  const std::size_t shown = std::min(points.size(), most_pressures);
  for (std::size_t i = 0; i < shown; ++i) {
    const Point& point = points[shown == 1 ? 0 : i * (points.size() - 1) / (shown - 1)];
    against_liquid.panels.push_back(
        gaps_from(survey.liquid(), survey, point.pressure_GPa, {0, HUGE_VAL}));
    if (point.melting) {
      among_crystals.panels.push_back(
          gaps_from(point.melting->from, survey, point.pressure_GPa,
                    {goal.lowest_for(point.melting->temperature_K), HUGE_VAL}));
    }
  }
  std::vector<Figure> figures = {phase_diagram(survey, goal, triples), against_liquid,
                                 among_crystals, switches_figure(survey)};
  for (Figure& figure : figures) {
    std::erase_if(figure.panels, [](const Panel& panel) { return panel.series.empty(); });
    figure.columns = figure.panels.size() > 1 ? 2 : 1;
  }
  std::erase_if(figures, [](const Figure& figure) { return figure.panels.empty(); });
  return figures;
}

}  // namespace zmelt::free_energy
