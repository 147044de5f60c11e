#include "extrapolation/limit_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "quantiles/quantiles.hpp"
#include "special/functions.hpp"

namespace zmelt::extrapolation {
namespace {

using branches::Block;

constexpr std::size_t fewest_levels = 3;
constexpr int last_pass = 5;
/// In standard errors. Below about 2 the root's interval has no lower end.
constexpr double least_slope = 4;
/// Below this p-value of the χ² test, the levels' errors are widened.
constexpr double least_p_value = 0.01;

[[noreturn]] void refuse_few_levels(const std::vector<Level>& levels, std::size_t usable,
                                    double shortest_mean_ps) {
  if (levels.empty()) {
    throw Unsupported("no run has an initial temperature; add the column initial_temperature_K");
  }
  const auto count = [&](auto test) { return std::ranges::count_if(levels, test); };
  const auto cold = count([](const Level& l) { return 2 * l.melts < l.runs; });
  const auto sparse = count([](const Level& l) { return !l.measured(); }) - cold;
  const auto hot = count([](const Level& l) { return l.measured(); }) - static_cast<long>(usable);
  std::string message =
      fmt::format("the extrapolation needs {} usable initial temperatures, and has {} of {}.",
                  fewest_levels, usable, levels.size());
  if (sparse > 0) {
    message += fmt::format(" At {}, fewer than {} runs melted: add runs.", sparse, fewest_melts);
  }
  if (cold > 0) {
    message += fmt::format(" At {}, most runs stayed solid: go hotter, or wait longer.", cold);
  }
  if (hot > 0) {
    message += fmt::format(" At {}, the mean is under \"shortest_mean_ps\" ({:g}): go colder.", hot,
                           shortest_mean_ps);
  }
  throw Unsupported(message + (levels.size() < fewest_levels ? " Add more temperatures." : ""));
}

[[noreturn]] void refuse_slope(const std::vector<Level>& fitted) {
  throw Unsupported(fmt::format(
      "the mean waiting time does not clearly fall from T0 = {:g} to {:g} K ({:.3g} and {:.3g} "
      "ps), so it cannot be extrapolated; add runs, or widen the range of temperatures",
      fitted.front().initial_temperature_K, fitted.back().initial_temperature_K,
      fitted.front().mean_ps, fitted.back().mean_ps));
}

/// A first line, through the measured levels up to the first that is clearly too hot.
numerics::LineFit rough_line(const std::vector<Level>& levels, double largest_a,
                             std::vector<Level>& used) {
  numerics::LineFit line;
  for (const Level& level : levels) {
    if (level.a * (1 - 2 * level.relative_error) > largest_a) {
      break;
    }
    if (level.measured()) {
      used.push_back(level);
      line.add(level.abscissa, level.a, std::pow(level.relative_error, -2));
    }
  }
  return line;
}

}  // namespace

LimitFit::LimitFit(std::span<const Run> runs, const LinearRange& range)
    : scan_(branches::make_scan(runs)),
      levels_(measure_levels(runs, scan_)),
      curve_(fit_curve(range)),
      limit_{curve_.root_quantile(0.5), curve_.root_quantile(0.05), curve_.root_quantile(0.95)} {
  for (const Level& level : fitted_) {
    abscissa_.add(level.initial_temperature_K, level.abscissa, 1);
  }
}

// Iteratively reweighted least squares. A level's error is proportional to its a = ⟨t⟩^(−1/2), and
// the range ends where a is too large. Both use the a of the last pass's curve: a level's own
// noisy a would give too much weight to the levels that happen to read low.
BentLine LimitFit::fit_curve(const LinearRange& range) {
  const double largest_a = 1 / std::sqrt(range.shortest_mean_ps);
  const double straight_a = 1 / std::sqrt(range.straight_below_ps);
  const numerics::LineFit rough = rough_line(levels_, largest_a, fitted_);
  BendPrior prior = {rough.mean_x() - rough.mean_y() / rough.slope(), rough.slope()};
  std::optional<BentLine> curve;
  for (int pass = 0;; ++pass) {
    if (fitted_.size() < fewest_levels) {
      refuse_few_levels(levels_, fitted_.size(), range.shortest_mean_ps);
    }
    if (std::ranges::adjacent_find(fitted_, std::greater_equal(), &Level::abscissa) !=
        fitted_.end()) {
      throw Unsupported(
          "the energy does not rise with the initial temperature; analyse one system at a time");
    }
    if (!(prior.slope > 0)) {
      refuse_slope(fitted_);
    }
    std::vector<Point> points;
    for (const Level& level : fitted_) {
      const double a = curve ? std::max(curve->mean({level.abscissa}), level.a / 2) : level.a;
      points.push_back({level.abscissa, level.a, a * level.relative_error});
    }
    prior.highest_knee = std::min(prior.root + straight_a / prior.slope, points.back().x);
    curve.emplace(points, prior);
    const double freedom = std::max(static_cast<double>(points.size()) - 3, 1.0);
    const double chi_square = std::max(curve->chi_square(), 0.0);
    const bool fits = special::log_gamma_q(freedom / 2, chi_square / 2) > std::log(least_p_value);
    widening_ = fits ? 1 : std::sqrt(chi_square / freedom);
    if (!fits) {
      for (Point& point : points) {
        point.error *= widening_;
      }
      curve.emplace(points, prior);
    }
    prior.slope = curve->slope();
    if (!(prior.slope > (pass == last_pass ? least_slope * curve->slope_error() : 0))) {
      refuse_slope(fitted_);
    }
    if (pass == last_pass) {
      return *curve;
    }
    prior.root = points.back().x - curve->mean({points.back().x, true}) / prior.slope;
    fitted_ = levels_;
    std::erase_if(fitted_, [&](const Level& level) {
      return !level.measured() || curve->mean({level.abscissa, true}) > largest_a;
    });
  }
}

// The branch's own error adds in quadrature to each side of the limit's lopsided interval.
Interval LimitFit::read_branch(branches::Mean Block::*temperature,
                               branches::Mean Block::*quantity) const {
  const branches::Reach reach = local_reach(scan_, temperature, limit_.value);
  const numerics::LineFit line = fit_branch(scan_, quantity, reach);
  const double margin =
      numerics::deviations_for_90 * branch_error(scan_, quantity, reach, limit_.value);
  const double value = line.at(limit_.value);
  const auto [low, high] = std::minmax({line.at(limit_.low), line.at(limit_.high)});
  return {value, value - std::hypot(value - low, margin), value + std::hypot(high - value, margin)};
}

Interval LimitFit::limit_initial_temperature_K() const {
  return {initial_temperature_at(limit_.value), initial_temperature_at(limit_.low),
          initial_temperature_at(limit_.high)};
}

bool LimitFit::uses(const Level& level) const {
  return std::ranges::binary_search(fitted_, level.initial_temperature_K, {},
                                    &Level::initial_temperature_K);
}

Interval LimitFit::melting_temperature_K() const {
  return read_branch(&Block::liquid_K, &Block::liquid_K);
}

Interval LimitFit::superheating_limit_K() const {
  return read_branch(&Block::plateau_K, &Block::plateau_K);
}

Interval LimitFit::pressure_GPa() const {
  return read_branch(&Block::liquid_K, &Block::liquid_GPa);
}

}  // namespace zmelt::extrapolation
