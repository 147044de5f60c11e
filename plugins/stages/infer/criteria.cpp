#include "criteria.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "optimise/peak.hpp"
#include "parallel/parallel.hpp"
#include "statistics/empirical.hpp"

namespace zmelt::infer {
namespace {

constexpr std::size_t most_scored_draws = 1000;
constexpr std::size_t most_nodes = 32;

/// The position of the best fit; empty if the likelihood has no maximum.
std::vector<double> best_fit(const LawTarget& target, const Posterior& posterior,
                             ParameterValues best_draw) {
  const bool own_prior = posterior.curves->log_prior(posterior.draws.front()) !=
                         posterior.curves->log_prior(posterior.draws.back());
  const auto height = [&](std::span<const double> position) {
    const LawTarget::Terms terms = target.terms(position);
    const double sum = terms.likelihood + (own_prior ? terms.law_prior + terms.jacobian : 0);
    return std::isfinite(sum) ? sum : -HUGE_VAL;
  };
  std::vector<double> position = target.position_of(best_draw);
  // The best fit of a small campaign often lies on a bound, where Newton's method stalls.
  if (position.size() <= 10) {
    position = optimise::simplex_search(height, position, 30);
  }
  position = optimise::climb(height, position).position;
  return optimise::diverges_near(height, position) ? std::vector<double>() : position;
}

statistics::ChiSquare test_fit(const LawTarget& target, const std::vector<double>& position,
                               const Posterior& posterior, const Data& data) {
  statistics::GroupValues fitted(data.groups.size() * posterior.distribution->parameters().size());
  target.evaluate(target.values_at(position), fitted);
  std::vector<statistics::GroupValues> moved(position.size(), fitted);
  for (std::size_t i = 0; i < position.size(); ++i) {
    std::vector<double> beside = position;
    beside[i] += 1e-5;
    if (!target.evaluate(target.values_at(beside), moved[i])) {
      moved[i] = fitted;
    }
  }
  return statistics::goodness_of_fit(*posterior.distribution, fitted, moved, data.groups,
                                     data.likelihood);
}

/// Stands for `weight` runs with this waiting time.
struct Node {
  double time_ps = 0;
  double weight = 0;
};

/// The times themselves if they are few. Otherwise a grid even in ln t, weighted so that a sum over
/// it is the sum over the times of a linear interpolation.
std::vector<Node> nodes_for(const std::vector<double>& times_ps) {
  std::vector<Node> nodes;
  if (times_ps.size() <= most_nodes || times_ps.front() == times_ps.back()) {
    std::ranges::transform(times_ps, std::back_inserter(nodes), [](double time_ps) {
      return Node{time_ps, 1};
    });
    return nodes;
  }
  const std::vector<double> grid =
      statistics::even_grid(std::log(times_ps.front()), std::log(times_ps.back()), most_nodes);
  std::ranges::transform(grid, std::back_inserter(nodes),
                         [](double log_time) { return Node{std::exp(log_time)}; });
  for (const double time_ps : times_ps) {
    const double place = (std::log(time_ps) - grid[0]) / (grid[1] - grid[0]);
    const std::size_t below = std::min(static_cast<std::size_t>(place), most_nodes - 2);
    nodes[below].weight += static_cast<double>(below + 1) - place;
    nodes[below + 1].weight += place - static_cast<double>(below);
  }
  return nodes;
}

/// WAIC is −2 Σ (ln⟨p⟩ − var ln p) over the runs. All but a small part of that is the mean
/// log-likelihood, which is cheap and is taken exactly. These sums are the rest.
struct Corrections {
  /// Σ (ln⟨p⟩ − ⟨ln p⟩) and Σ var ln p.
  double gain = 0;
  double variance = 0;

  void add(const std::vector<double>& logs, double weight) {
    const auto count = static_cast<double>(logs.size());
    const double mean = std::reduce(logs.begin(), logs.end()) / count;
    const double top = std::ranges::max(logs);
    double sum = 0;
    for (const double each : logs) {
      sum += std::exp(each - top) / count;
      variance += weight * (each - mean) * (each - mean) / (count - 1);
    }
    gain += weight * (top + std::log(sum) - mean);
  }
};

/// `draws` holds the distribution's parameters at this group's temperature.
Corrections corrections_of(const statistics::RunGroup& group, const Distribution& distribution,
                           statistics::Likelihood likelihood,
                           const std::vector<ParameterValues>& draws) {
  const auto over_draws = [&](double (Distribution::*member)(double, ParameterValues) const,
                              double time_ps) {
    std::vector<double> logs(draws.size());
    std::ranges::transform(draws, logs.begin(), [&](ParameterValues values) {
      return (distribution.*member)(time_ps, values);
    });
    return logs;
  };
  Corrections corrections;
  for (const statistics::WindowCount& window : group.windows) {
    if (likelihood == statistics::Likelihood::censored && window.unmelted > 0) {
      corrections.add(over_draws(&Distribution::log_survival, window.window_ps),
                      static_cast<double>(window.unmelted));
    }
  }
  // A group does not say which time had which window, so all take the mean of ln F(τ).
  std::vector<double> cut(draws.size());
  for (const statistics::WindowCount& window : group.windows) {
    if (statistics::truncates(likelihood, distribution) && window.melted > 0) {
      const double share = static_cast<double>(window.melted) / static_cast<double>(group.melts());
      std::ranges::transform(cut, over_draws(&Distribution::log_cdf, window.window_ps), cut.begin(),
                             [share](double sum, double each) { return sum + share * each; });
    }
  }
  for (const Node& node : nodes_for(group.waiting_times_ps)) {
    std::vector<double> logs = over_draws(&Distribution::log_density, node.time_ps);
    std::ranges::transform(logs, cut, logs.begin(), std::minus());
    corrections.add(logs, node.weight);
  }
  return corrections;
}

}  // namespace

Criteria criteria_of(const LawTarget& target, const Posterior& posterior, const Data& data) {
  const std::vector<std::size_t> chosen =
      statistics::spread_indices(posterior.draws.size(), most_scored_draws);
  const std::size_t groups = data.groups.size();
  const std::size_t width = posterior.distribution->parameters().size();
  std::vector<std::vector<double>> results(chosen.size(), std::vector<double>(groups * width));
  std::vector<double> log_likelihoods(chosen.size());
  numerics::for_each_in_parallel(chosen.size(), [&](std::size_t d) {
    const std::vector<double>& draw = posterior.draws[chosen[d]];
    target.evaluate(draw, results[d]);
    log_likelihoods[d] = target.terms(target.position_of(draw)).likelihood;
  });
  std::vector<Corrections> corrections(groups);
  numerics::for_each_in_parallel(groups, [&](std::size_t g) {
    std::vector<ParameterValues> draws(results.size());
    std::ranges::transform(results, draws.begin(),
                           [&](ParameterValues all) { return all.subspan(g * width, width); });
    corrections[g] =
        corrections_of(data.groups[g], *posterior.distribution, data.likelihood, draws);
  });

  Criteria criteria;
  criteria.waic = -2 * std::reduce(log_likelihoods.begin(), log_likelihoods.end()) /
                  static_cast<double>(chosen.size());
  std::size_t observations = 0;
  for (std::size_t g = 0; g < groups; ++g) {
    criteria.waic -= 2 * (corrections[g].gain - corrections[g].variance);
    criteria.effective_parameters += corrections[g].variance;
    observations += target.likelihoods()[g].observations();
  }
  const auto best =
      static_cast<std::size_t>(std::ranges::max_element(log_likelihoods) - log_likelihoods.begin());
  criteria.log_likelihood = missing;
  if (const auto position = best_fit(target, posterior, posterior.draws[chosen[best]]);
      !position.empty()) {
    criteria.log_likelihood = target.terms(position).likelihood;
    criteria.test = test_fit(target, position, posterior, data);
  }
  criteria.bic = statistics::bic(criteria.log_likelihood, target.start().size(), observations);
  return criteria;
}

}  // namespace zmelt::infer
