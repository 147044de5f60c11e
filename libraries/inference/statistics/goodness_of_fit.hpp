// A chi-square test of a fitted distribution that stays valid with censoring, with truncation and
// with parameters fitted to the same runs.
//
// Time is cut into cells that the fit makes equally likely. Given the runs that enter a cell
// solid, the melts in it are binomial, and the cells' standardised residuals are uncorrelated. The
// part of them that a change of the parameters could explain is projected out, as in Dzhaparidze
// and Nikulin's statistic. What is left is chi-square, with one degree of freedom for each cell
// less one for each parameter. Truncated times are read backwards, from the window towards zero.
#pragma once

#include "statistics/likelihood.hpp"

namespace zmelt::statistics {

inline constexpr double significance = 0.01;

/// "p = 0.15", or "p < 1e-6".
std::string p_in_words(double p_value);

/// The tests of independent groups add up.
struct ChiSquare {
  double statistic = 0;
  std::size_t degrees_of_freedom = 0;

  /// `missing` without a degree of freedom.
  double p_value() const;
  bool rejects() const { return p_value() < significance; }
  /// "chi-square 210.3 with 190 degrees of freedom, p = 0.15".
  std::string in_words() const;
};

/// A cell needs five melts, so a small group has no degree of freedom.
ChiSquare goodness_of_fit(const Distribution& distribution, ParameterValues fitted,
                          const RunGroup& group, Likelihood likelihood);

/// The distribution's parameters for each group in turn, one set after another.
using GroupValues = std::vector<double>;

/// Of several groups whose distributions follow from one set of fitted parameters. `moved` has the
/// values after a small change of each of those.
ChiSquare goodness_of_fit(const Distribution& distribution, const GroupValues& fitted,
                          std::span<const GroupValues> moved, std::span<const RunGroup> groups,
                          Likelihood likelihood);

}  // namespace zmelt::statistics
