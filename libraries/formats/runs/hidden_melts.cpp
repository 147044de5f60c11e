#include "runs/hidden_melts.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "line_fit/line_fit.hpp"

namespace zmelt::runs {
namespace {

/// Over this share of its temperature a branch is straight, and the two are near parallel.
constexpr double reach = 0.2;

struct Point {
  /// The energy or, if a run lacks one, the initial temperature.
  double abscissa = 0;
  double final_K = 0;
  const Run* run = nullptr;
};

std::vector<Point> rising_points(std::span<const Run> runs) {
  const bool has_energy = std::ranges::none_of(runs, [](const Run& run) {
    return std::isnan(run.energy_eV) && !std::isnan(run.initial_temperature_K);
  });
  std::vector<Point> points;
  for (const Run& run : runs) {
    const Point point = {has_energy ? run.energy_eV : run.initial_temperature_K,
                         run.melted ? run.liquid_temperature_K : run.solid_temperature_K, &run};
    if (std::isfinite(point.abscissa + point.final_K)) {
      points.push_back(point);
    }
  }
  std::ranges::stable_sort(points, {}, &Point::abscissa);
  return points;
}

/// Through the hottest plateaus that are surely solid: those that end in a melt or lie below
/// `onset`.
std::optional<numerics::LineFit> solid_line(const std::vector<Point>& points, double onset) {
  numerics::LineFit line;
  double weight = 0;
  for (std::size_t i = points.size(); i-- > 0;) {
    const Run& run = *points[i].run;
    const double duration_ps = run.melted ? run.waiting_time_ps : run.window_ps;
    if ((run.melted || points[i].abscissa < onset) && run.solid_temperature_K * duration_ps > 0) {
      line.add(points[i].abscissa, run.solid_temperature_K, duration_ps);
      weight += duration_ps;
      if (run.solid_temperature_K < (1 - reach) * line.mean_y()) {
        break;
      }
    }
  }
  // Runs of one nominal energy give a slope too, which explains none of their scatter.
  const double explained = std::pow(line.slope(), 2) * line.variance_x() * weight;
  return line.slope() > 0 && explained > line.chi_square() ? std::optional(line) : std::nullopt;
}

/// How far the liquid lies below the solid's line, where that is at most `hottest_K`.
double mean_drop_K(const std::vector<Point>& points, const numerics::LineFit& solid,
                   double hottest_K) {
  double sum_K = 0;
  double melts = 0;
  for (const Point& point : points) {
    if (point.run->melted && solid.at(point.abscissa) <= hottest_K) {
      sum_K += solid.at(point.abscissa) - point.final_K;
      ++melts;
    }
  }
  return sum_K / melts;
}

}  // namespace

std::vector<std::size_t> find_hidden_melts(std::span<const Run> runs) {
  const std::vector<Point> points = rising_points(runs);
  const auto first = std::ranges::find_if(points, [](const Point& p) { return p.run->melted; });
  const std::optional<numerics::LineFit> solid =
      first == points.end() ? std::nullopt : solid_line(points, first->abscissa);
  if (!solid) {
    return {};
  }
  const double onset_K = solid->at(first->abscissa);
  const double drop_K = mean_drop_K(points, *solid, (1 + reach) * onset_K);
  if (!(drop_K > 0.02 * onset_K)) {
    return {};
  }
  std::vector<std::size_t> hidden;
  double last_drop_K = drop_K;
  for (const Point& point : points) {
    const double solid_K = solid->at(point.abscissa);
    // Far above the onset the branches are not parallel, so the liquid is followed from run to run.
    const double liquid_K = solid_K - (solid_K > (1 + reach) * onset_K ? last_drop_K : drop_K);
    const bool is_hidden = !point.run->melted && solid_K > (1 - reach / 2) * onset_K &&
                           point.final_K < liquid_K + drop_K / 2;
    if (is_hidden) {
      hidden.push_back(static_cast<std::size_t>(point.run - runs.data()));
    }
    if (is_hidden || point.run->melted) {
      last_drop_K = solid_K - point.final_K;
    }
  }
  return hidden;
}

}  // namespace zmelt::runs
