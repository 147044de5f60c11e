#include "alignment.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/statistics/univariate_statistics.hpp>
#include <cmath>
#include <numeric>

#include "quantiles/quantiles.hpp"
#include "random/random_stream.hpp"

namespace zmelt::mechanism {
namespace {

constexpr std::size_t resamples = 1000;

/// Of the values that are not `missing`, by Student's t.
Interval mean_of(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.size() < fewest_melts) {
    return {};
  }
  const auto count = static_cast<double>(values.size());
  const auto [mean, variance] = boost::math::statistics::mean_and_sample_variance(values);
  const double half_width =
      quantile(boost::math::students_t(count - 1), 0.95) * std::sqrt(variance / count);
  return {mean, mean - half_width, mean + half_width};
}

/// The melts that have a share at one time, counted as often as they are chosen.
struct Tally {
  double melts = 0;
  /// The sum of their shares, each less `lead_concordance`.
  double excess = 0;
};

Tally tally(const AlignedPoint& point, std::span<const std::size_t> chosen) {
  Tally found;
  for (const std::size_t melt : chosen) {
    if (const double share = point.shares[melt]; !std::isnan(share)) {
      ++found.melts;
      found.excess += share - lead_concordance;
    }
  }
  return found;
}

/// In steps before the melt. The concordance is noisy, so this is where its isotonic regression
/// crosses the level: where the sum of the excesses is greatest.
double steps_of_lead(std::span<const AlignedPoint* const> going_back,
                     std::span<const std::size_t> chosen) {
  double steps = 0;
  double sum = 0;
  double greatest = 0;
  // The mean excess of the step before, if the sum was greatest there.
  double peak_excess = 0;
  for (std::size_t step = 0; step < going_back.size(); ++step) {
    const auto [melts, excess] = tally(*going_back[step], chosen);
    sum += excess;
    if (sum > greatest) {
      greatest = sum;
      steps = static_cast<double>(step);
      peak_excess = excess / melts;
    } else if (peak_excess > 0 && melts > 0) {
      steps += peak_excess / (peak_excess - excess / melts);
      peak_excess = 0;
    }
  }
  return steps;
}

Interval around(double value, std::vector<double> resampled) {
  const Interval spread = numerics::central_interval(std::move(resampled));
  return {value, std::min(value, spread.low), std::max(value, spread.high)};
}

}  // namespace

AlignedPoint align(std::span<const Repeat> repeats, Measure measure, double time_from_melt_ps) {
  AlignedPoint point;
  std::vector<double> values;
  std::vector<double> control_means;
  for (const Repeat& melt : repeats) {
    if (!melt.run.melted) {
      continue;
    }
    const double time_ps = melt.run.waiting_time_ps + time_from_melt_ps;
    const double value = values.emplace_back(melt.at(measure, time_ps));
    double controls = 0;
    double sum = 0;
    double exceeded = 0;
    for (const Repeat& control : repeats) {
      if (const double other = control.at(measure, time_ps);
          control.solid_until_ps() > std::max(time_ps, melt.run.waiting_time_ps) &&
          !std::isnan(value + other)) {
        ++controls;
        sum += other;
        exceeded += value > other ? 1 : value == other ? 0.5 : 0;
      }
    }
    point.melts += std::isnan(value) ? 0U : 1U;
    control_means.push_back(controls > 0 ? sum / controls : missing);
    point.shares.push_back(controls > 0 ? exceeded / controls : missing);
  }
  point.mean = mean_of(values);
  point.control_mean = mean_of(control_means);
  point.concordance = mean_of(point.shares);
  return point;
}

Lead lead_of(const Aligned& aligned, std::span<const double> times_ps, std::uint64_t seed) {
  std::vector<const AlignedPoint*> going_back;
  for (auto i = std::ranges::find(times_ps, 0) - times_ps.begin();
       i >= 0 && !std::isnan(aligned[static_cast<std::size_t>(i)].concordance.value); --i) {
    going_back.push_back(&aligned[static_cast<std::size_t>(i)]);
  }
  if (going_back.empty()) {
    return {};
  }
  const double interval_ps = times_ps[1] - times_ps[0];
  std::vector<std::size_t> chosen(aligned.front().shares.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  const double steps = steps_of_lead(going_back, chosen);
  const auto above_chance =
      std::ranges::find_if(going_back, [](auto* point) { return point->concordance.low <= 0.5; }) -
      going_back.begin();
  Lead lead{.above_chance_ps = interval_ps * std::max(static_cast<double>(above_chance - 1), 0.0)};
  numerics::RandomStream random(seed, 0);
  while (lead.resampled_ps.size() < resamples) {
    std::ranges::generate(chosen, [&] { return random() % chosen.size(); });
    lead.resampled_ps.push_back(interval_ps * steps_of_lead(going_back, chosen));
  }
  lead.lead_ps = around(interval_ps * steps, lead.resampled_ps);
  lead.is_bound = lead.lead_ps.high >= interval_ps * static_cast<double>(going_back.size() - 1);
  return lead;
}

Interval difference_ps(const Lead& first, const Lead& second) {
  std::vector<double> differences(first.resampled_ps.size());
  std::ranges::transform(first.resampled_ps, second.resampled_ps, differences.begin(),
                         std::minus());
  return around(first.lead_ps.value - second.lead_ps.value, std::move(differences));
}

}  // namespace zmelt::mechanism
