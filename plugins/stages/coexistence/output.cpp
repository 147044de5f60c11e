#include "output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace zmelt::coexistence {
namespace {

using Style = Series::Style;
using two_phase::Contents;

/// An atom with at least this share of the warm crystal's order belongs to the crystal.
constexpr double least_crystal_order = 0.5;
constexpr std::size_t most_panels = 6;
constexpr std::size_t most_traces = 12;

void add_estimate(Series& series, double x, const Interval& y) {
  series.x.push_back(x);
  series.y.push_back(y.value);
  series.low.push_back(y.low);
  series.high.push_back(y.high);
}

/// The points rise in pressure.
Figure curve_figure(std::span<const Point* const> points,
                    const std::optional<MeltingPoint>& z_method) {
  Series estimates{"Coexistence", Style::points, {}, {}};
  Series band{"", Style::line, {}, {}, {}, {}, "Coexistence"};
  Series tangents{"Clausius-Clapeyron slope", Style::dashed, {}, {}};
  const double span_GPa = points.back()->pressure_GPa - points.front()->pressure_GPa;
  Panel panel{"Pressure (GPa)", "Melting temperature (K)"};
  for (const Point* point : points) {
    const Interval& melting_K = point->melting_temperature_K;
    add_estimate(estimates, point->pressure_GPa, melting_K);
    const double slope = point->slope_K_per_GPa();
    if (!std::isfinite(slope)) {
      continue;
    }
    // A lone point's tangent spans 2% of T_m to each side, and carries the band.
    const double reach_GPa =
        span_GPa > 0 ? span_GPa / 16 : 0.02 * melting_K.value / std::abs(slope);
    Series tangent = tangents;
    for (const double step_GPa : {-reach_GPa, reach_GPa}) {
      const double shift_K = slope * step_GPa;
      tangent.x.push_back(point->pressure_GPa + step_GPa);
      tangent.y.push_back(melting_K.value + shift_K);
      if (span_GPa == 0) {
        add_estimate(band, tangent.x.back(),
                     {tangent.y.back(), melting_K.low + shift_K, melting_K.high + shift_K});
      }
    }
    tangent.group = "Clausius-Clapeyron slope";
    panel.series.push_back(std::move(tangent));
    tangents.label.clear();
  }
  for (const Point* point : span_GPa > 0 ? points : points.first(0)) {
    add_estimate(band, point->pressure_GPa, point->melting_temperature_K);
  }
  panel.series.insert(panel.series.begin(), estimates);
  if (!band.x.empty()) {
    panel.series.insert(panel.series.begin(), band);
  }
  if (z_method) {
    add_estimate(panel.series.emplace_back(Series{"Z-method", Style::points, {}, {}}),
                 z_method->pressure_GPa.value, z_method->melting_temperature_K);
  }
  return {"melting-curve",
          "The melting point against pressure",
          "Bars and the band are 90% intervals. Each slope follows from the latent heat and the "
          "volumes at that pressure alone.",
          {panel}};
}

std::string title_of(const Point& point) { return fmt::format("{:g} GPa", point.pressure_GPa); }

Panel trace_panel(const Point& point) {
  Panel panel{"Time (ps)", "Temperature (K)", {}, title_of(point)};
  double end_ps = 0;
  for (const Replica& replica :
       std::span(point.replicas).first(std::min(point.replicas.size(), most_traces))) {
    Series trace{panel.series.empty() ? "Replicas" : "",
                 Style::line,
                 {},
                 replica.result.temperatures_K,
                 {},
                 {},
                 "Replicas"};
    for (std::size_t block = 0; block < trace.y.size(); ++block) {
      trace.x.push_back((static_cast<double>(block) + 0.5) * replica.result.block_ps);
    }
    end_ps = std::max(end_ps, trace.x.back());
    panel.series.push_back(std::move(trace));
  }
  Series estimate{"T_m", Style::line, {}, {}};
  add_estimate(estimate, 0, point.melting_temperature_K);
  add_estimate(estimate, end_ps, point.melting_temperature_K);
  panel.series.push_back(std::move(estimate));
  return panel;
}

Panel order_panel(const Point& point) {
  const two_phase::Result& cell = *last_cell(point);
  Series order{"", Style::line, {}, cell.order_along_z};
  for (std::size_t i = 0; i < order.y.size(); ++i) {
    order.x.push_back((static_cast<double>(i) + 0.5) * cell.box_A[2] /
                      static_cast<double>(order.y.size()));
  }
  return {"Along the cell (Å)", "Order, relative to the crystal", {order}, title_of(point)};
}

Panel side_view(const Point& point) {
  const std::vector<double>& atoms = last_cell(point)->atoms;
  Series crystal{"Crystal", Style::points, {}, {}};
  Series liquid{"Liquid", Style::points, {}, {}};
  // A slice that holds about 1,400 atoms.
  const double depth_A = last_cell(point)->box_A[1] * 4 * 1400 / static_cast<double>(atoms.size());
  for (std::size_t i = 0; i < atoms.size(); i += 4) {
    if (atoms[i + 1] <= depth_A) {
      Series& phase = atoms[i + 3] >= least_crystal_order ? crystal : liquid;
      phase.x.push_back(atoms[i + 2]);
      phase.y.push_back(atoms[i]);
    }
  }
  return {"Along the cell (Å)", "Across the cell (Å)", {crystal, liquid}, title_of(point)};
}

}  // namespace

Table curve_table(std::span<const Point> points) {
  Table table("curve", {"pressure_GPa", "melting_temperature_K", "melting_temperature_low_K",
                        "melting_temperature_high_K", "latent_heat_eV", "solid_volume_A3",
                        "liquid_volume_A3", "slope_K_per_GPa"});
  for (const Point& point : points) {
    const Interval& melting_K = point.melting_temperature_K;
    table.add_row({point.pressure_GPa, melting_K.value, melting_K.low, melting_K.high,
                   point.latent_heat_eV, point.solid_volume_A3, point.liquid_volume_A3,
                   point.slope_K_per_GPa()});
  }
  return table;
}

Table replicas_table(std::span<const Point> points) {
  Table table("replicas", {"pressure_GPa", "replica", "starting_temperature_K",
                           "melting_temperature_K", "crystal_share", "stress_GPa", "outcome"});
  for (const Point& point : points) {
    for (const auto& [task, result, melting_K] : point.replicas) {
      const bool both = result.end == Contents::both;
      table.add_row({point.pressure_GPa, task.replica, task.temperature_K, melting_K,
                     result.crystal_share, both ? result.stress_GPa : missing,
                     both                             ? "coexisted"
                     : result.end == Contents::liquid ? "melted"
                                                      : "froze"});
    }
  }
  return table;
}

std::vector<Figure> figures_of(std::span<const Point> points,
                               const std::optional<MeltingPoint>& z_method) {
  std::vector<const Point*> found;
  for (const Point& point : points) {
    if (std::isfinite(point.melting_temperature_K.value)) {
      found.push_back(&point);
    }
  }
  if (found.empty()) {
    return {};
  }
  const auto panels = [&](Panel (*draw)(const Point&)) {
    std::vector<Panel> drawn;
    for (const Point* point : std::span(found).first(std::min(found.size(), most_panels))) {
      drawn.push_back(draw(*point));
    }
    return drawn;
  };
  const int columns = found.size() > 1 ? 2 : 1;
  std::vector<Figure> figures = {
      {"replicas", "Each replica's temperature",
       fmt::format("At constant enthalpy, melting cools the cell and freezing warms it, so the "
                   "temperature wanders about T_m. At most {} replicas and {} pressures are drawn; "
                   "replicas.csv lists them all.",
                   most_traces, most_panels),
       panels(trace_panel), columns},
      {"order-profile", "The order along the cell",
       "At the end of one replica. It is near 1 in the crystal, and near 0 in the liquid.",
       panels(order_panel), columns, Figure::Role::diagnostic},
      {"side-view",
       "The two-phase cell from the side",
       "The atoms at the end of the same replica, coloured by the order around each. The two axes "
       "have different scales.",
       {side_view(*found[0])}}};
  std::ranges::sort(found, {}, &Point::pressure_GPa);
  figures.insert(figures.begin(), curve_figure(found, z_method));
  return figures;
}

const two_phase::Result* last_cell(const Point& point) {
  const auto found = std::find_if(point.replicas.rbegin(), point.replicas.rend(),
                                  [](const Replica& each) { return !each.result.atoms.empty(); });
  return found == point.replicas.rend() ? nullptr : &found->result;
}

std::string extended_xyz(const two_phase::Result& cell, std::span<const std::string> elements,
                         double pressure_GPa) {
  std::string text = fmt::format(
      "{}\nLattice=\"{:.4f} 0 0 0 {:.4f} 0 0 0 {:.4f}\" "
      "Properties=species:S:1:pos:R:3:order:R:1:crystal:I:1 pressure_GPa={} pbc=\"T T T\"\n",
      cell.atoms.size() / 4, cell.box_A[0], cell.box_A[1], cell.box_A[2], pressure_GPa);
  for (std::size_t i = 0; i < cell.atoms.size(); i += 4) {
    text += fmt::format("{} {:.4f} {:.4f} {:.4f} {:.3f} {:d}\n", elements[i / 4 % elements.size()],
                        cell.atoms[i], cell.atoms[i + 1], cell.atoms[i + 2], cell.atoms[i + 3],
                        cell.atoms[i + 3] >= least_crystal_order);
  }
  return text;
}

}  // namespace zmelt::coexistence
