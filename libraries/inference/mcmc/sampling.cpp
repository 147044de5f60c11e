#include "mcmc/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "parallel/parallel.hpp"
#include "zmelt/value.hpp"

namespace zmelt::mcmc {
namespace {

void extend(Sampling& sampling, Chains& chains, std::size_t count, const Report& report) {
  std::vector<std::vector<Draw>> added = chains.advance(count, sampling.thinning);
  sampling.chains.resize(added.size());
  numerics::for_each_in_parallel(added.size(), [&](std::size_t chain) {
    for (Draw& draw : added[chain]) {
      draw.position = report(draw.position);
      sampling.chains[chain].push_back(std::move(draw));
    }
  });
}

void diagnose(Sampling& sampling, const Goal& goal) {
  sampling.summaries.resize(sampling.chains.front().front().position.size());
  numerics::for_each_in_parallel(sampling.summaries.size(), [&](std::size_t index) {
    std::vector<double> values;
    for (const std::vector<Draw>& chain : sampling.chains) {
      for (const Draw& draw : chain) {
        values.push_back(draw.position[index]);
      }
    }
    sampling.summaries[index] = summarise(values, sampling.chains.size());
  });
  double& rhat = sampling.largest_rhat = 0;
  double& size = sampling.least_effective_samples = HUGE_VAL;
  for (const Summary& each : sampling.summaries) {
    if (std::isnan(each.rhat + each.ess_bulk + each.ess_tail)) {
      rhat = size = missing;
      break;
    }
    rhat = std::max(rhat, each.rhat);
    size = std::min({size, each.ess_bulk, each.ess_tail});
  }
  sampling.converged = rhat < rhat_limit && size >= goal.effective_samples;
}

/// Keeps every second draw, counting back from the last, where the chains now stand.
void thin(Sampling& sampling) {
  for (std::vector<Draw>& chain : sampling.chains) {
    for (std::size_t kept = 1 + chain.size() % 2, i = 0; kept < chain.size(); kept += 2, ++i) {
      chain[kept].acceptance = (chain[kept - 1].acceptance + chain[kept].acceptance) / 2;
      chain[i] = std::move(chain[kept]);
    }
    chain.resize(chain.size() / 2);
  }
  sampling.thinning *= 2;
}

/// Whether a better proposal is worth the draws so far: they took at least as long as the warm-up,
/// are far from the goal, and came at over 300 steps for each effective sample.
bool mixes_badly(const Sampling& sampling, const Chains& chains, const Goal& goal) {
  const auto all_steps = static_cast<double>(sampling.steps() * sampling.chains.size());
  const double size = std::fmax(sampling.least_effective_samples, 0);
  return sampling.steps() >= chains.warm_up_steps() && size < goal.effective_samples / 2 &&
         size < all_steps / 300;
}

/// Plans the next stretch, thins the chains to make room for it, and returns its number of draws.
std::size_t plan_more(Sampling& sampling, double effective_samples, std::size_t most_steps) {
  // Aim a little past the goal, since each look at the diagnostics has its cost.
  const double reached = sampling.least_effective_samples / effective_samples;
  const double growth = std::isnan(reached) ? 4 : std::clamp(1.15 / reached, 1.25, 4.0);
  const double steps =
      std::min(growth * static_cast<double>(sampling.steps()), static_cast<double>(most_steps));
  const double longest_chain = std::max(4000.0, 2 * effective_samples);
  while (steps > longest_chain * static_cast<double>(sampling.thinning)) {
    thin(sampling);
  }
  return static_cast<std::size_t>(steps) / sampling.thinning - sampling.chains.front().size();
}

}  // namespace

Sampling sample_until(const Goal& goal, Chains& chains, const Report& report,
                      const std::function<void(double)>& progress) {
  constexpr std::size_t first_count = 1000;
  Sampling sampling;
  std::size_t budget = goal.most_steps;
  std::size_t count = std::min(first_count, budget);
  double shown = 0;
  while (true) {
    extend(sampling, chains, count, report);
    diagnose(sampling, goal);
    const std::size_t steps = sampling.steps();
    if (sampling.converged || budget - steps < 4 * sampling.thinning) {
      return sampling;
    }
    const double spent =
        1 - static_cast<double>(budget - steps) / static_cast<double>(goal.most_steps);
    shown = std::fmax(std::max(shown, spent),
                      sampling.least_effective_samples / goal.effective_samples);
    progress(std::min(shown, 0.99));

    // At least half of the budget is kept for the draws that are reported.
    if (2 * steps + goal.most_steps / 2 <= budget && mixes_badly(sampling, chains, goal) &&
        chains.warm_up_again(steps)) {
      budget -= 2 * steps;
      sampling = {};
      count = first_count;
    } else {
      count = plan_more(sampling, goal.effective_samples, budget);
    }
  }
}

}  // namespace zmelt::mcmc
