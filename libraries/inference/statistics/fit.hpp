// A distribution fitted to the runs of one temperature by maximum likelihood.
#pragma once

#include <optional>
#include <vector>

#include "statistics/likelihood.hpp"

namespace zmelt::statistics {

struct Fit {
  double log_likelihood = 0;
  double bic = 0;
  /// Empty if the likelihood levels off without a peak, as a truncated one does when the times do
  /// not thin out within the window. The two numbers above are then its limit.
  std::vector<double> values = {};
  /// Of the values' coordinates (Parameter::to_coordinate), row by row; empty with `values`.
  std::vector<double> covariance = {};
};

/// Nothing if there are fewer than two melts, or fewer distinct waiting times than parameters.
/// Throws PluginFault if the distribution's likelihood is not finite at its own guess, or is
/// NaN anywhere without an overflow to account for it.
std::optional<Fit> fit_distribution(const Distribution& distribution, const RunGroup& group,
                                    Likelihood likelihood);

}  // namespace zmelt::statistics
