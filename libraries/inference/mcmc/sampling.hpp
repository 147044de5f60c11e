// Runs any sampler's chains until they converge or a budget is spent.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "mcmc/diagnostics.hpp"
#include "zmelt/sampler.hpp"

namespace zmelt::mcmc {

/// Every parameter's R-hat must be below this.
inline constexpr double rhat_limit = 1.01;

struct Goal {
  /// For every parameter, in the bulk and in the tails.
  double effective_samples = 1000;
  /// For each chain, after its first warm-up; 100 or more.
  std::size_t most_steps = 0;
};

struct Sampling {
  /// For each chain. A draw's position holds the reported values, not the coordinates.
  std::vector<std::vector<Draw>> chains;
  std::size_t thinning = 1;
  /// For each reported value.
  std::vector<Summary> summaries;
  /// The worst over all values; NaN if one never moved.
  double largest_rhat = 0;
  double least_effective_samples = 0;
  bool converged = false;

  std::size_t steps() const { return chains.front().size() * thinning; }
};

/// Turns a position into the values that are reported, and by which convergence is judged. Many
/// threads call it at once.
using Report = std::function<std::vector<double>(std::span<const double>)>;

/// Slow chains are thinned as they grow, so memory does not depend on the budget. `progress` is
/// told the share of the goal that has been reached.
Sampling sample_until(const Goal& goal, Chains& chains, const Report& report,
                      const std::function<void(double)>& progress);

}  // namespace zmelt::mcmc
