#include <algorithm>
#include <cmath>

#include "figures.hpp"
#include "line_fit/line_fit.hpp"
#include "parallel/parallel.hpp"
#include "quantiles/quantiles.hpp"
#include "statistics/empirical.hpp"
#include "statistics/prediction.hpp"

namespace zmelt::infer {
namespace {

using statistics::Quantity;

constexpr std::size_t band_points = 49;
constexpr std::size_t band_draws = 400;

/// The shortest window that a run outlasted: up to then, the fate of every run is known.
double common_window_ps(const Inference& inference) {
  double shortest_ps = inference.posterior.window_ps;
  for (const statistics::RunGroup& group : inference.data.groups) {
    for (const statistics::WindowCount& window : group.windows) {
      shortest_ps = window.unmelted > 0 ? std::min(shortest_ps, window.window_ps) : shortest_ps;
    }
  }
  return shortest_ps;
}

/// From one temperature's own fit, by the delta method: in logarithms if `positive`.
Interval fitted_interval(const statistics::Fit& fit, const std::vector<Parameter>& parameters,
                         const Quantity& quantity, bool positive) {
  const auto scaled = [&](ParameterValues values) {
    return positive ? std::log(quantity.of(values)) : quantity.of(values);
  };
  constexpr double step = 1e-4;
  const double centre = scaled(fit.values);
  const std::size_t size = parameters.size();
  std::vector<double> slopes(size);
  double variance = 0;
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<double> moved = fit.values;
    moved[i] = parameters[i].from_coordinate(parameters[i].to_coordinate(moved[i]) + step).value;
    slopes[i] = (scaled(moved) - centre) / step;
    for (std::size_t j = 0; j <= i; ++j) {
      variance += (i == j ? 1 : 2) * slopes[i] * slopes[j] * fit.covariance[i * size + j];
    }
  }
  const double reach = numerics::deviations_for_90 * std::sqrt(variance);
  if (!positive) {
    return {centre, centre - reach, centre + reach};
  }
  // A point that is uncertain by orders of magnitude says nothing, and would set the axis.
  return reach < std::log(30.0)
             ? Interval{std::exp(centre), std::exp(centre - reach), std::exp(centre + reach)}
             : Interval{};
}

/// Wilson's interval, which holds at 0 and 1 too.
Interval fraction_interval(double count, double total) {
  const double centre = (count + numerics::deviations_for_90 * numerics::deviations_for_90 / 2) /
                        (total + numerics::deviations_for_90 * numerics::deviations_for_90);
  const double reach = numerics::deviations_for_90 *
                       std::sqrt(count * (total - count) / total +
                                 numerics::deviations_for_90 * numerics::deviations_for_90 / 4) /
                       (total + numerics::deviations_for_90 * numerics::deviations_for_90);
  return {count / total, std::max(centre - reach, 0.0), std::min(centre + reach, 1.0)};
}

/// Normal in the logit of mean/window, so that it lies within the window.
Interval mean_interval(std::span<const double> times_ps, double window_ps) {
  if (times_ps.size() < 2) {
    return {};
  }
  numerics::LineFit moments;
  std::ranges::for_each(times_ps, [&](double time_ps) { moments.add(time_ps, 0, 1); });
  const double error = std::sqrt(moments.variance_x() / static_cast<double>(times_ps.size() - 1));
  const double mean = moments.mean_x();
  const double odds = mean / (window_ps - mean);
  const double factor = std::exp(numerics::deviations_for_90 * error / mean * (1 + odds));
  return {mean, window_ps / (1 + factor / odds), window_ps / (1 + 1 / (factor * odds))};
}

class LawPanels {
 public:
  explicit LawPanels(const Inference& inference)
      : data_(inference.data),
        posterior_(inference.posterior),
        name_(inference.name),
        grid_K_(statistics::even_grid(data_.estimates.front().temperature_K,
                                      data_.estimates.back().temperature_K, band_points)) {
    for (const double temperature_K : grid_K_) {
      predictions_.emplace_back(posterior_, temperature_K, band_draws);
    }
  }

  /// The band, and a point from each temperature's own fit. A fit at a bound has a mean with a
  /// sound error, but the curvature there says little about each parameter.
  Panel with_fits(const Quantity& quantity, bool positive) const {
    const std::vector<Parameter> parameters = posterior_.distribution->parameters();
    Panel made =
        panel(quantity, "runs, fitted as " + posterior_.distribution->name(), [&](std::size_t g) {
          const statistics::Fit& fit = data_.fits[g];
          return fit.values.empty() || (fit.at_bound && quantity.name != "mean_ps")
                     ? Interval{}
                     : fitted_interval(fit, parameters, quantity, positive);
        });
    made.series[0].group = posterior_.distribution->name();
    return made;
  }

  Panel panel(const Quantity& quantity, const std::string& label,
              const std::function<Interval(std::size_t)>& of_group) const {
    std::vector<Interval> intervals(band_points);
    numerics::for_each_in_parallel(
        band_points, [&](std::size_t i) { intervals[i] = predictions_[i](quantity); });
    Series band{name_, Series::Style::line, {}, {}};
    for (std::size_t i = 0; i < band_points; ++i) {
      statistics::add_point(band, grid_K_[i], intervals[i]);
    }
    Series points{label, Series::Style::points, {}, {}};
    for (std::size_t g = 0; g < data_.groups.size(); ++g) {
      statistics::add_point(points, data_.estimates[g].temperature_K, of_group(g));
    }
    const char* x_label =
        data_.in_initial_temperature ? "Initial temperature (K)" : "Temperature of the solid (K)";
    return {x_label, quantity.label, {points, band}, "", false, quantity.logarithmic};
  }

 private:
  const Data& data_;
  const Posterior& posterior_;
  std::string name_;
  std::vector<double> grid_K_;
  std::vector<statistics::Prediction> predictions_;
};

}  // namespace

std::vector<Figure> law_figures(const Inference& inference) {
  const Distribution& distribution = *inference.posterior.distribution;
  const LawPanels panels(inference);
  const std::string caption =
      "Points are from the runs of one temperature alone. A line is a law's posterior median. "
      "Error bars and bands are 90% intervals.";
  const Quantity a{
      "mean_ps", "a = 1/√(mean waiting time) (ps^(-1/2))",
      [&](ParameterValues values) { return 1 / std::sqrt(distribution.mean(values)); }};
  std::vector<Figure> figures = {
      {"inverse-root-mean",
       "a(T), the inverse root of the mean waiting time",
       caption,
       {panels.with_fits(a, true)}},
      {"mean-waiting-time",
       "Mean waiting time",
       caption,
       {panels.with_fits(statistics::mean_quantity(distribution), true)},
       2},
      {"distribution-parameters", "The distribution's parameters", caption, {}, 2}};
  const std::vector<Parameter> parameters = distribution.parameters();
  const std::vector<Quantity> quantities = statistics::parameter_quantities(distribution);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    figures[2].panels.push_back(panels.with_fits(quantities[i], parameters[i].lower >= 0));
  }

  const double window_ps = common_window_ps(inference);
  if (std::isnan(window_ps)) {
    return figures;
  }
  const std::vector<statistics::RunGroup>& groups = inference.data.groups;
  const auto melts_of = [&](std::size_t g) {
    const std::vector<double>& times_ps = groups[g].waiting_times_ps;
    return std::span(times_ps.begin(), std::ranges::upper_bound(times_ps, window_ps));
  };
  figures[1].panels.push_back(
      panels.panel(statistics::truncated_mean_quantity(distribution, window_ps), "runs",
                   [&](std::size_t g) { return mean_interval(melts_of(g), window_ps); }));
  // The other likelihoods are for tables that need not list the unmelted runs.
  if (inference.data.likelihood == statistics::Likelihood::censored) {
    const Panel frequency = panels.panel(
        statistics::melt_probability_quantity(distribution, window_ps), "runs", [&](std::size_t g) {
          return fraction_interval(static_cast<double>(melts_of(g).size()),
                                   static_cast<double>(groups[g].runs));
        });
    figures.insert(figures.begin() + 1, {"melt-frequency", "Melt frequency", caption, {frequency}});
  }
  return figures;
}

}  // namespace zmelt::infer
