#include "output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace zmelt::coexistence {
namespace {

using Style = Series::Style;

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
    const Interval& slope = point->phases.slope_K_per_GPa;
    if (!std::isfinite(slope.value)) {
      continue;
    }
    // A lone point's tangent spans at most 2% of T_m to each side, and carries the band.
    const double reach_GPa =
        span_GPa > 0 ? span_GPa / 16
                     : 0.02 * melting_K.value / (std::abs(slope.value) + slope.half_width());
    Series tangent = tangents;
    for (int place = -4; place <= 4; ++place) {
      const double step_GPa = place * reach_GPa / 4;
      const double line_K = melting_K.value + slope.value * step_GPa;
      const double slope_error_K = slope.half_width() * step_GPa;
      tangent.x.push_back(point->pressure_GPa + step_GPa);
      tangent.y.push_back(line_K);
      if (span_GPa == 0) {
        add_estimate(band, tangent.x.back(),
                     {line_K, line_K - std::hypot(melting_K.value - melting_K.low, slope_error_K),
                      line_K + std::hypot(melting_K.high - melting_K.value, slope_error_K)});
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
    const char* side = replica.is_hot ? "Hot starts" : "Cold starts";
    const bool is_first = std::ranges::count(panel.series, side, &Series::group) == 0;
    Series trace{
        is_first ? side : "", Style::line, {}, replica.result.temperatures_K, {}, {}, side};
    for (std::size_t block = 0; block < trace.y.size(); ++block) {
      trace.x.push_back((static_cast<double>(block) + 0.5) * replica.result.block_ps);
    }
    end_ps = std::max(end_ps, trace.x.back());
    panel.series.push_back(std::move(trace));
  }
  if (std::isfinite(point.melting_temperature_K.value)) {
    Series& estimate = panel.series.emplace_back(Series{"T_m", Style::line, {}, {}});
    add_estimate(estimate, 0, point.melting_temperature_K);
    add_estimate(estimate, end_ps, point.melting_temperature_K);
  }
  return panel;
}

Panel order_panel(const Point& point) {
  const two_phase::ReplicaResult& cell = point.shown_replica;
  Series order{"", Style::line, {}, cell.order_along_z};
  for (std::size_t i = 0; i < order.y.size(); ++i) {
    order.x.push_back((static_cast<double>(i) + 0.5) * cell.length_A /
                      static_cast<double>(order.y.size()));
  }
  return {"Along the cell (Å)", "Order, relative to the crystal", {order}, title_of(point)};
}

Panel side_view(const Point& point) {
  std::istringstream xyz(point.shown_replica.cell_xyz);
  std::size_t count = 0;
  std::string words;
  std::getline(xyz >> count >> std::ws, words);
  struct Atom {
    Vector3 r_A = {};
    double order = 0;
    bool is_crystal = false;
  };
  std::vector<Atom> atoms(count);
  for (Atom& atom : atoms) {
    xyz >> words >> atom.r_A[0] >> atom.r_A[1] >> atom.r_A[2] >> atom.order >> atom.is_crystal;
  }
  // The slice that is nearest the viewer.
  std::ranges::sort(atoms, {}, [](const Atom& atom) { return std::pair(atom.r_A[1], atom.r_A); });
  atoms.resize(std::min<std::size_t>(count, 1400));
  Series crystal{"Crystal", Style::points, {}, {}};
  Series liquid{"Liquid", Style::points, {}, {}};
  for (const Atom& atom : atoms) {
    Series& phase = atom.is_crystal ? crystal : liquid;
    phase.x.push_back(atom.r_A[2]);
    phase.y.push_back(atom.r_A[0]);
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
                   point.phases.latent_heat_eV.value, point.phases.solid_volume_A3.value,
                   point.phases.liquid_volume_A3.value, point.phases.slope_K_per_GPa.value});
  }
  return table;
}

Table replicas_table(std::span<const Point> points) {
  Table table("replicas", {"pressure_GPa", "replica", "starting_temperature_K",
                           "melting_temperature_K", "crystal_share", "stress_GPa", "outcome"});
  for (const Point& point : points) {
    for (const Replica& each : point.replicas) {
      table.add_row({point.pressure_GPa, each.number, each.start_K, each.melting_temperature_K,
                     each.result.crystal_share, each.coexisted() ? each.result.stress_GPa : missing,
                     each.coexisted()                              ? "coexisted"
                     : each.result.end == protocols::Phase::liquid ? "melted"
                                                                   : "froze"});
    }
  }
  return table;
}

std::vector<Figure> figures_of(std::span<const Point> points,
                               const std::optional<MeltingPoint>& z_method) {
  std::vector<const Point*> found;
  for (const Point& point : points) {
    if (!point.replicas.empty()) {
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
                   "temperature approaches T_m from both sides. At most {} replicas and {} "
                   "pressures are drawn; replicas.csv lists them all.",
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
  if (found[0]->shown_replica.cell_xyz.empty()) {
    figures.resize(1);
  }
  std::erase_if(found,
                [](const Point* each) { return std::isnan(each->melting_temperature_K.value); });
  std::ranges::sort(found, {}, &Point::pressure_GPa);
  if (!found.empty()) {
    figures.insert(figures.begin(), curve_figure(found, z_method));
  }
  return figures;
}

}  // namespace zmelt::coexistence
