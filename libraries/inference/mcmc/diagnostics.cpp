#include "mcmc/diagnostics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "quantiles/quantiles.hpp"
#include "special/functions.hpp"
#include "zmelt/value.hpp"

namespace zmelt::mcmc {
namespace {

double mean_of(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double variance_of(std::span<const double> values) {
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) {
    sum += (value - mean) * (value - mean);
  }
  return sum / static_cast<double>(values.size() - 1);
}

/// `function` of each draw, with each chain's halves as two chains. An odd middle draw is dropped.
template <class Function>
std::vector<double> split(std::span<const double> draws, std::size_t chains, Function function) {
  const std::size_t length = draws.size() / chains;
  std::vector<double> halves;
  halves.reserve(draws.size());
  for (std::size_t i = 0; i < draws.size(); ++i) {
    if (length % 2 == 0 || i % length != length / 2) {
      halves.push_back(function(draws[i]));
    }
  }
  return halves;
}

/// Replaces each value by the normal score of its rank. Ties share their mean rank.
std::vector<double> rank_normalised(std::vector<double> values) {
  std::vector<std::pair<double, std::size_t>> order(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    order[i] = {values[i], i};
  }
  std::ranges::sort(order, {}, &std::pair<double, std::size_t>::first);
  for (std::size_t first = 0; first < order.size();) {
    std::size_t end = first + 1;
    while (end < order.size() && order[end].first == order[first].first) {
      ++end;
    }
    const double rank = static_cast<double>(first + end + 1) / 2;
    const double score =
        special::normal_quantile((rank - 0.375) / (static_cast<double>(order.size()) + 0.25));
    for (; first < end; ++first) {
      values[order[first].second] = score;
    }
  }
  return values;
}

/// With N draws in each chain, W the mean of the chains' variances and B/N the variance of their
/// means, Vehtari et al.'s estimate of the marginal variance is var⁺ = (N − 1)/N · W + B/N.
class Mixing {
 public:
  Mixing(std::vector<double> draws, std::size_t chains)
      : centred_(std::move(draws)), length_(centred_.size() / chains) {
    constant_ = std::ranges::min(centred_) == std::ranges::max(centred_);
    std::vector<double> means(chains);
    for (std::size_t chain = 0; chain < chains; ++chain) {
      const std::span<double> own = std::span(centred_).subspan(chain * length_, length_);
      means[chain] = mean_of(own);
      for (double& draw : own) {
        draw -= means[chain];
      }
    }
    within_variance_ =
        autocovariance(0) * static_cast<double>(length_) / static_cast<double>(length_ - 1);
    marginal_variance_ = autocovariance(0) + variance_of(means);
  }

  /// √(var⁺/W).
  double rhat() const {
    return constant_ ? missing : std::sqrt(marginal_variance_ / within_variance_);
  }

  /// The draws over τ = −1 + 2 Σₜ Pₜ, where Pₜ = ρ₂ₜ + ρ₂ₜ₊₁ is a pair of autocorrelations. The sum
  /// ends at the first Pₜ that is not positive, and no Pₜ may pass an earlier one (Geyer's initial
  /// monotone sequence). That is within a few lags, so direct sums beat a Fourier transform.
  double effective_size() const {
    if (constant_) {
      return missing;
    }
    double sum = 0;
    double least_pair_sum = HUGE_VAL;
    double rho_even = 1;
    double pair_sum = rho_even + autocorrelation(1);
    for (std::size_t lag = 2; lag + 3 < length_ && pair_sum > 0; lag += 2) {
      least_pair_sum = std::min(least_pair_sum, pair_sum);
      sum += least_pair_sum;
      rho_even = autocorrelation(lag);
      pair_sum = rho_even + autocorrelation(lag + 1);
    }
    const double tau = 2 * sum - 1 + (rho_even > 0 || pair_sum >= 0 ? rho_even : 0);
    const auto size = static_cast<double>(centred_.size());
    return size / std::max(tau, 1 / std::log10(size));
  }

 private:
  double autocovariance(std::size_t lag) const {
    double sum = 0;
    for (std::size_t start = 0; start < centred_.size(); start += length_) {
      const double* chain = &centred_[start];
      sum += std::transform_reduce(chain + lag, chain + length_, chain, 0.0);
    }
    return sum / static_cast<double>(centred_.size());
  }

  double autocorrelation(std::size_t lag) const {
    return 1 - (within_variance_ - autocovariance(lag)) / marginal_variance_;
  }

  std::vector<double> centred_;
  std::size_t length_;
  bool constant_ = false;
  double within_variance_ = 0;
  double marginal_variance_ = 0;
};

}  // namespace

Summary summarise(std::span<const double> draws, std::size_t chains) {
  const Interval central = numerics::central_interval({draws.begin(), draws.end()});
  Summary summary{mean_of(draws), std::sqrt(variance_of(draws)), central.low, central.value,
                  central.high};

  const auto distance = [&](double draw) { return std::abs(draw - summary.q50); };
  const Mixing bulk(rank_normalised(split(draws, chains, std::identity())), 2 * chains);
  const Mixing folded(rank_normalised(split(draws, chains, distance)), 2 * chains);
  const auto size_below = [&](double limit) {
    const auto is_below = [limit](double draw) { return draw <= limit ? 1.0 : 0.0; };
    return Mixing(split(draws, chains, is_below), 2 * chains).effective_size();
  };
  const double low = size_below(summary.q05);
  const double high = size_below(summary.q95);
  summary.rhat = std::isnan(folded.rhat()) ? missing : std::max(bulk.rhat(), folded.rhat());
  summary.ess_bulk = bulk.effective_size();
  summary.ess_tail = std::isnan(high) ? missing : std::min(low, high);
  return summary;
}

}  // namespace zmelt::mcmc
