#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "gather.hpp"
#include "line_fit/line_fit.hpp"
#include "quantiles/quantiles.hpp"
#include "statistics/empirical.hpp"
#include "statistics/goodness_of_fit.hpp"
#include "statistics/prediction.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::sweep {
namespace {

/// T_m = T_∞ + c/N, by weighted least squares. Its x is 1000/N.
class SizeTrend {
 public:
  explicit SizeTrend(std::span<const MeltingPoint> points) {
    std::size_t count = 0;
    for (const MeltingPoint& point : points) {
      const Interval& melting_K = point.melting_temperature_K;
      const double weight = std::pow(numerics::deviations_for_90 / melting_K.half_width(), 2);
      if (std::isfinite(melting_K.value + point.atoms) && std::isnormal(weight)) {
        line_.add(1000 / point.atoms, melting_K.value, weight);
        weight_ += weight;
        sizes_.insert(point.atoms);
        ++count;
      }
    }
    test_ = {std::max(line_.chi_square(), 0.0), std::max<std::size_t>(count, 2) - 2};
  }

  bool exists() const { return sizes_.size() > 1; }
  const statistics::ChiSquare& test() const { return test_; }
  double smallest() const { return *sizes_.begin(); }

  /// Points that scatter more than their intervals allow widen it, by Birge's ratio.
  Interval at(double x) const {
    const auto freedom = static_cast<double>(test_.degrees_of_freedom);
    const double scatter = freedom > 0 ? std::max(test_.statistic / freedom, 1.0) : 1;
    const double leverage = 1 + std::pow(x - line_.mean_x(), 2) / line_.variance_x();
    const double half_width = numerics::deviations_for_90 * std::sqrt(scatter * leverage / weight_);
    return {line_.at(x), line_.at(x) - half_width, line_.at(x) + half_width};
  }

 private:
  numerics::LineFit line_;
  double weight_ = 0;
  std::set<double> sizes_;
  statistics::ChiSquare test_;
};

Table tabulate(const Repetitions& repetitions, std::span<const MeltingPoint> points) {
  Table table(
      "sweep",
      {repetitions.column, "atoms", "melting_temperature_K", "melting_temperature_low_K",
       "melting_temperature_high_K", "superheating_limit_K", "superheating_limit_low_K",
       "superheating_limit_high_K", "pressure_GPa", "pressure_low_GPa", "pressure_high_GPa"});
  for (std::size_t i = 0; i < points.size(); ++i) {
    const MeltingPoint& point = points[i];
    std::vector<Value> row = {repetitions.values[i], point.atoms};
    for (const Interval& each :
         {point.melting_temperature_K, point.superheating_limit_K, point.pressure_GPa}) {
      row.insert(row.end(), {each.value, each.low, each.high});
    }
    table.add_row(row);
  }
  return table;
}

Figure draw(const Repetitions& repetitions, const Table& table, const SizeTrend& trend,
            bool of_z_method) {
  Figure figure{"sweep", "Melting point against " + repetitions.pointer,
                "Bars are 90% intervals of the statistical error alone."};
  Panel panel{repetitions.setting_name(), "Temperature (K)"};
  std::vector<double> x = repetitions.values;
  if (trend.exists()) {
    figure.title = "Melting point against cell size";
    panel.x_label = "1000 / atoms";
    std::ranges::transform(table.column("atoms").numbers, x.begin(),
                           [](double n) { return 1000 / n; });
    Series& line = panel.series.emplace_back(Series{"A line in 1/N", Series::Style::line, {}, {}});
    for (const double each : statistics::even_grid(0, 1000 / trend.smallest(), 21)) {
      statistics::add_point(line, each, trend.at(each));
    }
  } else if (of_z_method && repetitions.column == "lattice_constant_A") {
    figure.title = "Melting curve";
    panel.x_label = "Pressure of the liquid (GPa)";
    x = table.column("pressure_GPa").numbers;
  }
  const auto add = [&](const char* label, const std::string& stem) {
    panel.series.push_back({label, Series::Style::points, x, table.column(stem + "_K").numbers,
                            table.column(stem + "_low_K").numbers,
                            table.column(stem + "_high_K").numbers});
  };
  add(of_z_method ? "The Z-method's T_m" : "T_m", "melting_temperature");
  if (of_z_method) {
    add("Superheating limit", "superheating_limit");
  }
  figure.panels.push_back(std::move(panel));
  return figure;
}

std::string extrapolation_in_words(const SizeTrend& trend) {
  const statistics::ChiSquare& test = trend.test();
  return fmt::format(
      "A straight line in 1/N gives {} for an infinite cell{}.", trend.at(0).in_words("K"),
      test.degrees_of_freedom == 0 ? ", though two sizes cannot test that line"
      : test.rejects() ? fmt::format(", but it does not fit the points ({}), so add larger cells",
                                     statistics::p_in_words(test.p_value()))
                       : "");
}

}  // namespace

StageResult gather_melting_points(const Repetitions& repetitions) {
  StageResult result;
  std::vector<MeltingPoint> points;
  for (const StageResult* input : repetitions.results) {
    const std::string place = repetitions.place(points.size());
    MeltingPoint& point = points.emplace_back(MeltingPoint::of(*input));
    if (std::isnan(point.atoms) && point.is_from_z_method() && input->system) {
      point.atoms = static_cast<double>(input->system->atoms());
    }
    if (std::isnan(point.melting_temperature_K.value)) {
      result.warnings.push_back(place + " there is no melting point.");
    } else {
      result.findings.push_back(fmt::format("{}, {}.", place, point.in_words()));
    }
  }
  std::vector<std::string> sentences = result.findings;
  if (sentences.size() > 3) {
    sentences = {sentences.front(), sentences.back()};
  }
  // A stage that builds its own cells may give them other sizes at other pressures.
  const bool by_size = repetitions.column == "cells" || repetitions.setting_name() == "atoms" ||
                       repetitions.pointer.find("/cells") != std::string::npos;
  const SizeTrend trend(by_size ? points : std::span<const MeltingPoint>());
  if (trend.exists()) {
    result.summary["infinite_cell_melting_temperature_K"] = trend.at(0).summary();
    result.summary["p_value"] = trend.test().p_value();
    sentences.push_back(result.findings.emplace_back(extrapolation_in_words(trend)));
  }
  const bool of_z_method = std::ranges::all_of(points, &MeltingPoint::is_from_z_method);
  if (of_z_method) {
    sentences.push_back(result.findings.emplace_back(MeltingPoint::caveat));
  }
  result.tables.push_back(tabulate(repetitions, points));
  result.figures.push_back(draw(repetitions, result.tables[0], trend, of_z_method));
  result.answer = {result.figures[0].title, 45, fmt::to_string(fmt::join(sentences, " ")), "",
                   "sweep"};
  return result;
}

}  // namespace zmelt::sweep
