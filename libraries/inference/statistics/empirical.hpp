// What waiting times say without a model: their survival curve, and a smooth density for the eye.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "statistics/run_group.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::statistics {

/// The probability that Kaplan and Meier's estimate puts on each of the group's waiting times. An
/// unmelted run hands its share on to the runs that outlast its window; what none takes lies beyond
/// the last window. With one window, each is 1/runs.
std::vector<double> kaplan_meier_masses(const RunGroup& group);

/// So many melts in so long a time as solids, with the exact interval of a Poisson count. It is
/// `missing` without any time.
Interval melting_rate_per_ps(double melts, double exposure_ps);

/// A Gaussian kernel density estimate. Each kernel is reflected at both bounds, so no mass leaks
/// past them and the integral between them is the sum of the masses.
class KernelDensity {
 public:
  /// The points rise, and lie within the bounds, which may be infinite. At least two must differ.
  KernelDensity(std::vector<double> points, std::vector<double> masses, double lower, double upper);

  double operator()(double x) const;
  /// By Silverman's rule of thumb.
  double bandwidth() const { return bandwidth_; }

 private:
  double unreflected(double x) const;

  std::vector<double> points_;
  std::vector<double> masses_;
  double lower_;
  double upper_;
  double bandwidth_ = 0;
};

/// `count` evenly spaced numbers, both ends included.
std::vector<double> even_grid(double from, double to, std::size_t count);
/// At most `most` of the indices below `size`, evenly spread and with both ends.
std::vector<std::size_t> spread_indices(std::size_t size, std::size_t most);

}  // namespace zmelt::statistics
