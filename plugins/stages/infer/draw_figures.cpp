#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "figures.hpp"
#include "statistics/empirical.hpp"
#include "statistics/prediction.hpp"

namespace zmelt::infer {
namespace {

constexpr std::size_t most_parameters = 8;
constexpr std::size_t most_traced_chains = 4;
constexpr std::size_t trace_points = 150;
constexpr std::size_t cloud_points = 300;
constexpr std::size_t density_points = 4000;

/// One parameter's draws as they are drawn: as logarithms, if they span decades.
struct Marginal {
  std::string label;
  std::vector<double> draws;
  double lower = 0;
  double upper = 0;
};

Marginal marginal_of(const Posterior& posterior, std::size_t index) {
  const Parameter& parameter = posterior.parameters[index];
  Marginal marginal{statistics::axis_label(parameter), {}, parameter.lower, parameter.upper};
  for (const std::vector<double>& draw : posterior.draws) {
    marginal.draws.push_back(draw[index]);
  }
  const auto [least, most] = std::ranges::minmax(marginal.draws);
  if (parameter.lower >= 0 && most > 30 * least) {
    std::ranges::for_each(marginal.draws, [](double& draw) { draw = std::log10(draw); });
    marginal.label = "log₁₀ " + marginal.label;
    marginal.lower = std::log10(marginal.lower);
    marginal.upper = std::log10(marginal.upper);
  }
  return marginal;
}

std::vector<double> thinned(std::span<const double> draws, std::size_t most) {
  std::vector<double> kept;
  for (const std::size_t index : statistics::spread_indices(draws.size(), most)) {
    kept.push_back(draws[index]);
  }
  return kept;
}

Panel density_panel(const Marginal& marginal) {
  std::vector<double> sorted = thinned(marginal.draws, density_points);
  std::ranges::sort(sorted);
  Series curve{"", Series::Style::line, {}, {}};
  if (sorted.front() < sorted.back()) {
    const statistics::KernelDensity density(
        sorted, std::vector(sorted.size(), 1 / static_cast<double>(sorted.size())), marginal.lower,
        marginal.upper);
    curve.x = statistics::even_grid(sorted.front(), sorted.back(), 100);
    std::ranges::transform(curve.x, std::back_inserter(curve.y), std::cref(density));
    // The curve drops to zero at both ends, so that the axis starts there.
    curve.x.insert(curve.x.begin(), sorted.front());
    curve.y.insert(curve.y.begin(), 0);
    curve.x.push_back(sorted.back());
    curve.y.push_back(0);
  }
  return {marginal.label, "Density", {curve}};
}

Panel trace_panel(const Marginal& marginal, const mcmc::Sampling& sampling) {
  const std::size_t length = sampling.chains.front().size();
  std::vector<double> steps;
  for (const std::size_t index : statistics::spread_indices(length, trace_points)) {
    steps.push_back(static_cast<double>((index + 1) * sampling.thinning));
  }
  Panel panel{"Step after warm-up", marginal.label};
  for (std::size_t c = 0; c < std::min(sampling.chains.size(), most_traced_chains); ++c) {
    panel.series.push_back(
        {fmt::format("chain {}", c + 1), Series::Style::line, steps,
         thinned(std::span(marginal.draws).subspan(c * length, length), trace_points)});
  }
  return panel;
}

}  // namespace

std::vector<Figure> draw_figures(const Inference& inference, const std::string& stage) {
  std::vector<Marginal> marginals;
  const std::size_t count = inference.free.size();
  for (const std::size_t i :
       statistics::spread_indices(count, count > most_parameters ? 6 : count)) {
    marginals.push_back(marginal_of(inference.posterior, inference.free[i]));
  }
  const std::size_t shown = marginals.size();
  const std::string choice =
      shown < count ? fmt::format(" These are {} of the {} parameters.", shown, count) : "";
  const std::string subject = inference.name;
  Figure densities{stage + "-densities",
                   "Posterior densities of " + subject,
                   "A kernel estimate from the draws of all chains." + choice,
                   {},
                   shown > 6 ? 4 : 3};
  Figure pairs{
      stage + "-pairs",
      "Pairs of parameters of " + subject,
      "Each dot is a draw. A narrow cloud shows parameters that only go together." + choice,
      {},
      static_cast<int>(shown) - 1};
  Figure traces{stage + "-traces",
                "Chains of " + subject,
                "Thinned. Chains that mix well cover the same range, without a trend." + choice,
                {},
                shown > 2 ? 3 : 2};
  pairs.role = Figure::Role::diagnostic;
  traces.role = inference.posterior.converged ? Figure::Role::diagnostic : Figure::Role::warning;
  for (std::size_t row = 0; row < shown; ++row) {
    densities.panels.push_back(density_panel(marginals[row]));
    densities.panels.back().series[0].group = inference.name;
    traces.panels.push_back(trace_panel(marginals[row], inference.sampling));
    for (std::size_t column = 0; row > 0 && column + 1 < shown; ++column) {
      Panel& panel =
          pairs.panels.emplace_back(Panel{marginals[column].label, marginals[row].label});
      if (column < row) {
        panel.series.push_back({"", Series::Style::cloud,
                                thinned(marginals[column].draws, cloud_points),
                                thinned(marginals[row].draws, cloud_points)});
      }
    }
  }
  return shown > 1 ? std::vector{densities, pairs, traces} : std::vector{densities, traces};
}

}  // namespace zmelt::infer
