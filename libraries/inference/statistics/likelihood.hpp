// The three likelihoods of waiting times, for density f, distribution function F and window τ.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "statistics/run_group.hpp"
#include "zmelt/distribution.hpp"

namespace zmelt::statistics {

enum class Likelihood {
  censored,     ///< f(t) for a melted run, and 1 − F(τ) for any other
  truncated,    ///< f(t)/F(τ) for a melted run
  melted_only,  ///< f(t) for a melted run
};

/// The stage setting "likelihood", and its reader.
Setting likelihood_setting();
Likelihood read_likelihood(const Settings& settings);
const std::string& likelihood_name(Likelihood likelihood);

/// Whether a melted run has the density f(t)/F(τ).
bool truncates(Likelihood likelihood, const Distribution& distribution);

/// Says where the runs do not suit the likelihood.
std::vector<std::string> likelihood_warnings(std::span<const RunGroup> groups,
                                             Likelihood likelihood);

/// The log-likelihood of one group, as a function of the distribution's parameters. It refers to
/// the distribution, and keeps what it needs of the group.
class GroupLikelihood {
 public:
  GroupLikelihood(const Distribution& distribution, const RunGroup& group, Likelihood likelihood);

  /// −∞ where the distribution's arithmetic overflows. Any other NaN throws PluginFault.
  double operator()(ParameterValues values) const;
  /// The runs that enter it.
  std::size_t observations() const { return observations_; }

 private:
  struct Term {
    double window_ps = 0;
    double count = 0;
  };

  const Distribution* distribution_;
  std::size_t observations_;
  /// Empty if no run melted.
  std::vector<double> statistics_;
  std::vector<Term> censored_;
  std::vector<Term> truncated_;
};

/// Schwarz's criterion: −2 ln L + parameters × ln(observations).
double bic(double log_likelihood, std::size_t parameters, std::size_t observations);

}  // namespace zmelt::statistics
