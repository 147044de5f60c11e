// A greedy design. The fit gives the joint covariance of the line's height at the limit and of a at
// each site. A batch of runs at a site is one more noisy reading of a there, so Kalman's update
// says how much it would lower the first variance, whatever it turns out to read.
#include "placement.hpp"

#include <algorithm>
#include <cmath>

#include "bracket.hpp"

namespace zmelt::adaptive {
namespace {

using extrapolation::Reading;

constexpr double batches = 24;
constexpr double smallest_batch = 8;
/// The longest mean waiting time to aim for, as a fraction of the window. Most runs then melt.
constexpr double longest_mean = 0.7;
/// The share of a round that is spread evenly, so that a wrong curve cannot hide between the sites.
constexpr double even_share = 0.05;
/// Between the limit and the hottest usable temperature.
constexpr double steps_in_range = 24;

struct Site {
  double temperature_K = 0;
  Reading reading;
  /// Of one run.
  double cost_ps = 0;
  double variance = 0;
};

/// Variance / mean² of the waiting times, from the fitted level that is nearest.
double relative_variance_at(const extrapolation::LimitFit& estimate, double temperature_K) {
  const auto distance = [&](const extrapolation::Level& level) {
    return std::abs(level.initial_temperature_K - temperature_K);
  };
  return 1 / std::ranges::min(estimate.fitted(), {}, distance).shape;
}

std::vector<Site> usable_sites(const Terms& terms, const extrapolation::LimitFit& estimate) {
  const extrapolation::BentLine& curve = estimate.curve();
  const double largest_a = 1 / std::sqrt(terms.range.shortest_mean_ps);
  const double slope = curve.slope() * (estimate.abscissa_at(1) - estimate.abscissa_at(0));
  const double range_K = largest_a / slope;
  const double step_K = round_step(range_K / steps_in_range);
  // The parabola is trusted only a step below the coldest level.
  const double coldest_K = estimate.fitted().front().initial_temperature_K - step_K;
  const double hottest_K = estimate.limit_initial_temperature_K().value + range_K;
  std::vector<Site> sites;
  for (int i = 0; coldest_K + i * step_K < hottest_K; ++i) {
    const double temperature_K = on_grid(coldest_K + i * step_K, step_K);
    const Reading reading = {estimate.abscissa_at(temperature_K)};
    const double a = curve.mean(reading);
    const double mean_ps = 1 / (a * a);
    // The margin keeps a site from dropping out of the range as the curve settles.
    const bool too_hot = a + curve.error(reading) > 0.99 * largest_a;
    if (a > 0 && temperature_K > 0 && !too_hot && mean_ps < longest_mean * terms.window_ps) {
      // Only costs depend on this, so the exponential distribution is near enough.
      const double melted = -std::expm1(-terms.window_ps / mean_ps);
      sites.push_back({temperature_K, reading,
                       std::min(melted * mean_ps + terms.tail_ps, terms.window_ps),
                       a * a * relative_variance_at(estimate, temperature_K) / (4 * melted)});
    }
  }
  return sites;
}

/// The covariance of the sites' readings and, last, the target's.
class JointCovariance {
 public:
  JointCovariance(const std::vector<Site>& sites, const extrapolation::LimitFit& estimate) {
    std::vector<Reading> readings(sites.size());
    std::ranges::transform(sites, readings.begin(), &Site::reading);
    readings.push_back({estimate.limit().value, true});
    for (const Reading first : readings) {
      std::vector<double>& row = covariance_.emplace_back();
      for (const Reading second : readings) {
        row.push_back(estimate.curve().covariance(first, second));
      }
    }
  }

  double gain(std::size_t site, double noise) const {
    return std::pow(covariance_[site].back(), 2) / (covariance_[site][site] + noise);
  }

  void observe(std::size_t site, double noise) {
    const std::vector<double> link = covariance_[site];
    for (std::size_t i = 0; i < link.size(); ++i) {
      for (std::size_t j = 0; j < link.size(); ++j) {
        covariance_[i][j] -= link[i] * link[j] / (link[site] + noise);
      }
    }
  }

 private:
  std::vector<std::vector<double>> covariance_;
};

}  // namespace

Round place_round(const Campaign& campaign, const extrapolation::LimitFit& estimate,
                  double allowance_ps) {
  const std::vector<Site> sites = usable_sites(campaign.terms(), estimate);
  JointCovariance covariance(sites, estimate);
  Round round;
  double left_ps = allowance_ps;
  const auto place = [&](std::size_t site, double runs) {
    round[sites[site].temperature_K] += static_cast<std::int64_t>(runs);
    covariance.observe(site, sites[site].variance / runs);
    left_ps -= runs * sites[site].cost_ps;
  };
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const double each_ps = even_share * allowance_ps / static_cast<double>(sites.size());
    if (const double runs = std::round(each_ps / sites[i].cost_ps); runs > 0) {
      place(i, runs);
    }
  }
  while (!sites.empty() && left_ps > 0) {
    std::size_t best = 0;
    double best_runs = smallest_batch;
    double best_rate = 0;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const double runs = std::max(
          smallest_batch, std::ceil(std::min(allowance_ps / batches, left_ps) / sites[i].cost_ps));
      const double rate = covariance.gain(i, sites[i].variance / runs) / (runs * sites[i].cost_ps);
      if (rate > best_rate) {
        best = i;
        best_runs = runs;
        best_rate = rate;
      }
    }
    place(best, best_runs);
  }
  return round;
}

}  // namespace zmelt::adaptive
