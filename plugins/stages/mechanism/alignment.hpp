// Melts aligned at their waiting times, each beside its controls: the runs that were still solid
// when it melted, at the same moment of theirs. Matching the moment keeps out whatever merely grows
// with a run's age.
//
// The concordance is the chance that a melt has more of something than a control, with a tie
// counted as half (the incident/dynamic AUC of Heagerty and Zheng, Biometrics 61, 92). It is ½ for
// a measure that predicts nothing. It has no unit, so it can rank vacancies against a cluster.
#pragma once

#include <span>
#include <vector>

#include "repeat.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::mechanism {

/// Fewer melts than this give no mean.
inline constexpr std::size_t fewest_melts = 5;
/// The lead of a measure is how long before the melt its concordance stays above this.
inline constexpr double lead_concordance = 0.75;

struct AlignedPoint {
  std::size_t melts = 0;
  Interval mean = {};
  Interval control_mean = {};
  Interval concordance = {};
  /// For each melt, the share of its controls that it exceeds; `missing` if it has none, or had not
  /// started by then.
  std::vector<double> shares = {};
};

/// One measure, at each time.
using Aligned = std::vector<AlignedPoint>;

/// The runs have one initial temperature.
AlignedPoint align(std::span<const Repeat> repeats, Measure measure, double time_from_melt_ps);

/// How far ahead a measure tells the melts from their controls.
struct Lead {
  /// With a bootstrap interval over the melts.
  Interval lead_ps = {};
  /// Whether that interval reaches the earliest time, so that only its lower end counts.
  bool is_bound = false;
  /// For how long the concordance's whole interval stays above ½.
  double above_chance_ps = missing;
  /// One seed gives each measure the same resamples, so their differences are paired.
  std::vector<double> resampled_ps = {};
};

/// The times rise in even steps, and one of them is zero. There is no lead if too few melts have
/// controls.
Lead lead_of(const Aligned& aligned, std::span<const double> times_ps, std::uint64_t seed);
/// How much longer the first lead is.
Interval difference_ps(const Lead& first, const Lead& second);

}  // namespace zmelt::mechanism
