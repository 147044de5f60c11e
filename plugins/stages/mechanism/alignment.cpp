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

struct Crossing {
  double lead_ps = missing;
  bool found = false;
};

/// Going back from the melt, where a curve first falls to the level, or else where it ends.
Crossing crossing(std::span<const double> times_ps, double level, const auto& curve_at) {
  Crossing last;
  double later = missing;
  for (auto i = static_cast<std::size_t>(std::ranges::find(times_ps, 0) - times_ps.begin()) + 1;
       i-- > 0;) {
    const double value = curve_at(i);
    if (std::isnan(value)) {
      break;
    }
    if (value <= level) {
      return {std::isnan(later)
                  ? 0
                  : std::lerp(last.lead_ps, -times_ps[i], (later - level) / (later - value)),
              true};
    }
    last.lead_ps = std::abs(times_ps[i]);
    later = value;
  }
  return last;
}

/// `missing` if the chosen melts have no share there.
double mean_share(const AlignedPoint& point, std::span<const std::size_t> chosen) {
  double sum = 0;
  double count = 0;
  for (const std::size_t melt : chosen) {
    if (const double share = point.shares[melt]; !std::isnan(share)) {
      sum += share;
      ++count;
    }
  }
  return count > 0 && !std::isnan(point.concordance.value) ? sum / count : missing;
}

Interval around(double value, std::vector<double> resampled) {
  std::erase_if(resampled, [](double each) { return std::isnan(each); });
  const Interval spread = numerics::central_interval(std::move(resampled));
  return {value, std::fmin(spread.low, value), std::fmax(spread.high, value)};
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
  std::vector<std::size_t> chosen(aligned.front().shares.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  const auto of_chosen = [&] {
    return crossing(times_ps, lead_concordance,
                    [&](std::size_t i) { return mean_share(aligned[i], chosen); });
  };
  const Crossing own = of_chosen();
  Lead lead{.is_bound = !own.found};
  lead.above_chance_ps =
      crossing(times_ps, 0.5, [&](std::size_t i) { return aligned[i].concordance.low; }).lead_ps;
  numerics::RandomStream random(seed, 0);
  while (lead.resampled_ps.size() < resamples) {
    std::ranges::generate(chosen, [&] { return random() % chosen.size(); });
    lead.resampled_ps.push_back(of_chosen().lead_ps);
  }
  lead.lead_ps = around(own.lead_ps, lead.resampled_ps);
  return lead;
}

Interval difference_ps(const Lead& first, const Lead& second) {
  std::vector<double> differences(first.resampled_ps.size());
  std::ranges::transform(first.resampled_ps, second.resampled_ps, differences.begin(),
                         std::minus());
  return around(first.lead_ps.value - second.lead_ps.value, std::move(differences));
}

}  // namespace zmelt::mechanism
