// Summaries and convergence diagnostics of one parameter's draws, after Vehtari, Gelman, Simpson,
// Carpenter and Bürkner, "Rank-normalization, folding, and localization" (2021).
#pragma once

#include <cstddef>
#include <span>

namespace zmelt::mcmc {

struct Summary {
  double mean = 0;
  double sd = 0;
  double q05 = 0;
  double q50 = 0;
  double q95 = 0;
  /// The larger of the rank-normalised split R-hats of the draws and of their distances from the
  /// median. Like the two below, it is NaN if the draws never change.
  double rhat = 0;
  double ess_bulk = 0;
  /// The smaller of the effective sample sizes of the 5% and 95% quantiles.
  double ess_tail = 0;
};

/// The chains follow one another in `draws`, at equal lengths of 12 or more.
Summary summarise(std::span<const double> draws, std::size_t chains);

}  // namespace zmelt::mcmc
