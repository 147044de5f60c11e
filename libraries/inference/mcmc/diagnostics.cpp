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

/// The variance within and between chains.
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
    const double spread = autocovariance(0);
    within_ = spread * static_cast<double>(length_) / static_cast<double>(length_ - 1);
    total_ = spread + variance_of(means);
  }

  double rhat() const { return constant_ ? missing : std::sqrt(total_ / within_); }

  /// Geyer's initial monotone sequence: autocorrelations are summed in pairs while those stay
  /// positive. Chains that mix end it within a few lags, so direct sums beat a Fourier transform.
  double effective_size() const {
    if (constant_) {
      return missing;
    }
    double sum = 0;
    double smallest = HUGE_VAL;
    double even = 1;
    double pair = even + autocorrelation(1);
    for (std::size_t lag = 2; lag + 3 < length_ && pair > 0; lag += 2) {
      smallest = std::min(smallest, pair);
      sum += smallest;
      even = autocorrelation(lag);
      pair = even + autocorrelation(lag + 1);
    }
    const double time = 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
    const auto size = static_cast<double>(centred_.size());
    return size / std::max(time, 1 / std::log10(size));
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
    return 1 - (within_ - autocovariance(lag)) / total_;
  }

  std::vector<double> centred_;
  std::size_t length_;
  bool constant_ = false;
  double within_ = 0;
  double total_ = 0;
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
