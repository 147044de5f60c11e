// A distribution fitted to the runs of one temperature by maximum likelihood.
#pragma once

#include <optional>
#include <vector>

#include "statistics/likelihood.hpp"

namespace zmelt::statistics {

/// It is empty if the likelihood has no maximum: if it grows without bound, or only levels off, as
/// a truncated one does when the times do not thin out within the window.
struct Fit {
  double log_likelihood = missing;
  double bic = missing;
  std::vector<double> values = {};
  /// Of the values' coordinates (Parameter::to_coordinate), row by row.
  std::vector<double> covariance = {};
  /// A parameter with two finite bounds may have its maximum at one of them. It then has no
  /// variance.
  bool at_bound = false;
};

/// Nothing if there are fewer than two melts, or fewer distinct waiting times than parameters.
/// Throws PluginFault if the distribution's likelihood is not finite at its own guess, or is
/// NaN anywhere without an overflow to account for it.
std::optional<Fit> fit_distribution(const Distribution& distribution, const RunGroup& group,
                                    Likelihood likelihood);

}  // namespace zmelt::statistics
