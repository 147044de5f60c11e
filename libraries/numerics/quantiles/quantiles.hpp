// The quantiles of a sample.
#pragma once

#include <span>
#include <vector>

#include "zmelt/interval.hpp"

namespace zmelt::numerics {

/// A normal distribution holds 90% within this many standard deviations of its mean.
inline constexpr double deviations_for_90 = 1.6448536269514722;

/// Interpolates between the order statistics, as R and NumPy do by default (type 7 of Hyndman and
/// Fan, Am. Stat. 50, 361). Values may be infinite. An empty sample gives `missing`.
double quantile_of_sorted(std::span<const double> sorted, double probability);

/// Of an even count it is the higher of the middle two, so a sample of two kinds gives a value of
/// one kind and none between them. It takes linear time. An empty sample gives `missing`.
double high_median(std::vector<double> sample);

/// The median, within the 5% and 95% quantiles. No draw may be NaN.
Interval central_interval(std::vector<double> draws);

}  // namespace zmelt::numerics
