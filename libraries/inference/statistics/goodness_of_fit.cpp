#include "statistics/goodness_of_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "special/functions.hpp"

namespace zmelt::statistics {
namespace {

constexpr double least_expected = 5;

/// A part of a cell within which no window ends.
struct Stretch {
  std::size_t cell = 0;
  double from_ps = 0;
  double to_ps = 0;
  double at_risk = 0;
  double melts = 0;
};

/// The step of the grid that sorted times were rounded to; zero unless some of them tie.
double grid_step_ps(const std::vector<double>& times_ps) {
  double step_ps = HUGE_VAL;
  bool tied = false;
  for (std::size_t i = 1; i < times_ps.size(); ++i) {
    const double gap_ps = times_ps[i] - times_ps[i - 1];
    if (gap_ps > 1e-9 * times_ps[i]) {
      step_ps = std::min(step_ps, gap_ps);
    } else {
      tied = true;
    }
  }
  return tied && std::isfinite(step_ps) ? step_ps : 0;
}

/// The nearest time halfway between two grid points. With an edge anywhere else, a cell would
/// count all melts that were rounded to a grid point, but expect only some of them.
double between_grid_points(double edge_ps, const std::vector<double>& times_ps, double step_ps) {
  if (step_ps == 0) {
    return edge_ps;
  }
  const double point_ps = *std::lower_bound(times_ps.begin(), times_ps.end() - 1, edge_ps);
  return point_ps + (std::floor((edge_ps - point_ps) / step_ps) + 0.5) * step_ps;
}

class LifeTable {
 public:
  LifeTable(const Distribution& distribution, ParameterValues fitted, const RunGroup& group,
            Likelihood likelihood)
      : distribution_(distribution), backwards_(truncates(likelihood, distribution)) {
    const bool censored = likelihood == Likelihood::censored;
    std::size_t leavers = 0;
    for (const WindowCount& window : group.windows) {
      const std::size_t count = backwards_ ? window.melted : censored ? window.unmelted : 0;
      if (count > 0) {
        exits_.emplace_back(window.window_ps, static_cast<double>(count));
        leavers += count;
      }
    }
    const bool ends = backwards_
                          ? leavers == group.melts()
                          : leavers > 0 && exits_.back().first >= group.waiting_times_ps.back();
    const double end_ps = ends ? exits_.back().first : HUGE_VAL;
    const double covered = ends ? distribution.cdf(end_ps, fitted) : 1;
    const auto melts = static_cast<double>(group.melts());
    const double runs = censored ? static_cast<double>(group.runs) : melts;
    const double count = std::floor(std::min(melts / least_expected, 2 * std::pow(melts, 0.4)));

    std::vector<double> edges = {0};
    const double step_ps = grid_step_ps(group.waiting_times_ps);
    for (int i = 1; i < count; ++i) {
      const double edge_ps = between_grid_points(distribution.quantile(covered * i / count, fitted),
                                                 group.waiting_times_ps, step_ps);
      if (edge_ps > edges.back() + step_ps / 2 && edge_ps < end_ps - step_ps / 2) {
        edges.push_back(edge_ps);
      }
    }
    // The cell that is read last takes every run that is left, unless enough outlast the window.
    if (backwards_ || runs * (1 - covered) >= least_expected) {
      edges.push_back(end_ps);
    }
    for (std::size_t i = backwards_ ? 2 : 1; i < edges.size(); ++i) {
      add_cell(edges[i - 1], edges[i], group.waiting_times_ps, runs);
    }
  }

  struct Residuals {
    std::vector<double> excess;
    std::vector<double> variance;
  };

  Residuals residuals(ParameterValues values) const {
    Residuals result{std::vector<double>(cells_), std::vector<double>(cells_)};
    for (const Stretch& stretch : stretches_) {
      const double change = log_tail(stretch.to_ps, values) - log_tail(stretch.from_ps, values);
      const double chance = -std::expm1(-std::abs(change));
      result.excess[stretch.cell] += stretch.melts - stretch.at_risk * chance;
      result.variance[stretch.cell] += stretch.at_risk * chance * (1 - chance);
    }
    return result;
  }

 private:
  double log_tail(double time_ps, ParameterValues values) const {
    if (time_ps == 0 || std::isinf(time_ps)) {
      return 0;
    }
    return backwards_ ? distribution_.log_cdf(time_ps, values)
                      : distribution_.log_survival(time_ps, values);
  }

  void add_cell(double from_ps, double end_ps, const std::vector<double>& times_ps, double runs) {
    const auto melted_by = [&](double time_ps) {
      return static_cast<double>(std::ranges::upper_bound(times_ps, time_ps) - times_ps.begin());
    };
    double gone = 0;
    auto exit = exits_.begin();
    while (from_ps < end_ps) {
      for (; exit != exits_.end() && exit->first <= from_ps; ++exit) {
        gone += exit->second;
      }
      const double to_ps = exit == exits_.end() ? end_ps : std::min(exit->first, end_ps);
      const double at_risk = (backwards_ ? melted_by(to_ps) : runs - melted_by(from_ps)) - gone;
      stretches_.push_back(
          {cells_, from_ps, to_ps, at_risk, melted_by(to_ps) - melted_by(from_ps)});
      from_ps = to_ps;
    }
    ++cells_;
  }

  const Distribution& distribution_;
  bool backwards_;
  /// The windows at which runs leave the table, and how many do.
  std::vector<std::pair<double, double>> exits_;
  std::vector<Stretch> stretches_;
  std::size_t cells_ = 0;
};

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void project_out(std::vector<double>& vector, const std::vector<std::vector<double>>& orthogonal) {
  for (const std::vector<double>& direction : orthogonal) {
    const double share = dot(vector, direction) / dot(direction, direction);
    std::ranges::transform(vector, direction, vector.begin(),
                           [share](double own, double other) { return own - share * other; });
  }
}

}  // namespace

double ChiSquare::p_value() const {
  const auto half = static_cast<double>(degrees_of_freedom) / 2;
  return half > 0 ? std::exp(special::log_gamma_q(half, statistic / 2)) : missing;
}

std::string p_in_words(double p_value) {
  return p_value < 1e-6 ? "p < 1e-6" : fmt::format("p = {:.2g}", p_value);
}

std::string ChiSquare::in_words() const {
  return fmt::format("chi-square {:.1f} with {} degrees of freedom, {}", statistic,
                     degrees_of_freedom, p_in_words(p_value()));
}

ChiSquare goodness_of_fit(const Distribution& distribution, ParameterValues fitted,
                          const RunGroup& group, Likelihood likelihood) {
  const std::vector<Parameter> parameters = distribution.parameters();
  const GroupValues values(fitted.begin(), fitted.end());
  std::vector<GroupValues> moved(parameters.size(), values);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    moved[i][i] =
        parameters[i].from_coordinate(parameters[i].to_coordinate(fitted[i]) + 1e-5).value;
  }
  return goodness_of_fit(distribution, values, moved, {&group, 1}, likelihood);
}

ChiSquare goodness_of_fit(const Distribution& distribution, const GroupValues& fitted,
                          std::span<const GroupValues> moved, std::span<const RunGroup> groups,
                          Likelihood likelihood) {
  // The standardised residuals of all cells: with the fitted values first, and then with each
  // change.
  std::vector<std::vector<double>> all(1 + moved.size());
  const std::size_t width = fitted.size() / groups.size();
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].melts() == 0) {
      continue;
    }
    const auto own = [&](const GroupValues& values) {
      return std::span(values).subspan(g * width, width);
    };
    const LifeTable table(distribution, own(fitted), groups[g], likelihood);
    const std::vector<double> variance = table.residuals(own(fitted)).variance;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const std::vector<double> excess =
          table.residuals(own(i == 0 ? fitted : moved[i - 1])).excess;
      for (std::size_t cell = 0; cell < excess.size(); ++cell) {
        if (variance[cell] > 0) {
          all[i].push_back(excess[cell] / std::sqrt(variance[cell]));
        }
      }
    }
  }
  std::vector<double>& scores = all[0];
  if (scores.size() <= moved.size()) {
    return {};
  }
  std::vector<std::vector<double>> directions;
  for (std::vector<double>& direction : std::span(all).subspan(1)) {
    std::ranges::transform(direction, scores, direction.begin(), std::minus());
    project_out(direction, directions);
    if (dot(direction, direction) > 0) {
      directions.push_back(direction);
    }
  }
  project_out(scores, directions);
  return {dot(scores, scores), scores.size() - directions.size()};
}

}  // namespace zmelt::statistics
