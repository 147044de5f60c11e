// The mean maximises the censored gamma likelihood, so with no censoring it is the plain average,
// whatever the true distribution. The shape comes from the variance and not from the likelihood,
// which keeps the error right when the times have a longer tail than a gamma's.
#include "extrapolation/levels.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "special/functions.hpp"
#include "statistics/run_group.hpp"

namespace zmelt::extrapolation {
namespace {

/// A level's own relative variance is pooled with that of all levels, which counts for this many
/// runs.
constexpr double pooled_runs = 30;
/// Keeps the weights finite if all waiting times are equal.
constexpr double least_relative_variance = 1e-4;

/// Sums over a level's runs, with each unmelted one replaced by its expectation past the window.
struct Sums {
  double times = 0;
  double squares = 0;
  /// The summed variance of the censored times, given that each lies beyond its window.
  double censored_variance = 0;
};

class MeanFit {
 public:
  explicit MeanFit(const statistics::RunGroup& group)
      : windows_(group.windows),
        runs_(static_cast<double>(group.runs)),
        melts_(static_cast<double>(group.melts())),
        mean_ps_(group.exposure_ps() / melts_) {
    for (const double time : group.waiting_times_ps) {
      seen_.times += time;
      seen_.squares += time * time;
    }
  }

  /// Expectation-maximisation. The relative variance is variance / mean², which is 1/k.
  void refine(double pooled_relative_variance) {
    for (int pass = 0; pass < 200; ++pass) {
      const Sums sums = completed(relative_variance_);
      const double mean_ps = sums.times / runs_;
      own_relative_variance_ = (sums.squares / (mean_ps * mean_ps) - runs_) / (runs_ - 1);
      const double relative_variance = std::max(
          least_relative_variance, std::lerp(own_relative_variance_, pooled_relative_variance,
                                             pooled_runs / (pooled_runs + runs_)));
      const double change =
          std::abs(mean_ps / mean_ps_ - 1) + std::abs(relative_variance / relative_variance_ - 1);
      mean_ps_ = mean_ps;
      relative_variance_ = relative_variance;
      if (change < 1e-9) {
        break;
      }
    }
  }

  double own_relative_variance() const { return own_relative_variance_; }
  double melts() const { return melts_; }

  void describe(Level& level) const {
    const Sums sums = completed(relative_variance_);
    // Louis's missing information (J. R. Stat. Soc. B 44, 226), as a number of complete runs.
    const double effective_runs =
        runs_ - sums.censored_variance / (relative_variance_ * mean_ps_ * mean_ps_);
    // A censored mean also moves with the shape, whose logarithm has the variance (2 + 2/k)/n.
    const double shape_sensitivity = (completed(1.01 * relative_variance_).times - sums.times) /
                                     (0.01 * mean_ps_ * effective_runs);
    const double variance = relative_variance_ / effective_runs +
                            shape_sensitivity * shape_sensitivity * (2 + 2 * relative_variance_) /
                                (melts_ + pooled_runs);
    // A gamma variate X of shape ν and mean 1 has ⟨X^(−1/2)⟩ = √ν Γ(ν − ½)/Γ(ν).
    const double nu = std::max(1 / variance, 2.0);
    const double bias =
        std::sqrt(nu) * std::exp(special::log_gamma(nu - 0.5) - special::log_gamma(nu));
    level.mean_ps = mean_ps_;
    level.shape = 1 / relative_variance_;
    level.a = 1 / (bias * std::sqrt(mean_ps_));
    level.relative_error = 0.5 / std::sqrt(nu - 1);
  }

 private:
  Sums completed(double relative_variance) const {
    const double k = 1 / relative_variance;
    Sums sums = seen_;
    for (const statistics::WindowCount& window : windows_) {
      if (window.unmelted == 0) {
        continue;
      }
      const double x = k * window.window_ps / mean_ps_;
      const auto tail = [&](double power) {
        return std::exp(special::log_gamma_q(k + power, x) - special::log_gamma_q(k, x));
      };
      const auto count = static_cast<double>(window.unmelted);
      const double first = mean_ps_ * tail(1);
      const double second = mean_ps_ * mean_ps_ * (1 + relative_variance) * tail(2);
      sums.times += count * first;
      sums.squares += count * second;
      sums.censored_variance += count * (second - first * first);
    }
    return sums;
  }

  std::vector<statistics::WindowCount> windows_;
  double runs_;
  double melts_;
  Sums seen_;
  double mean_ps_;
  double relative_variance_ = 1;
  double own_relative_variance_ = 1;
};

}  // namespace

std::vector<Level> measure_levels(std::span<const Run> runs, const branches::Scan& scan) {
  std::map<double, branches::Mean> abscissas;
  for (const Run& run : runs) {
    if (!std::isnan(run.initial_temperature_K)) {
      abscissas[run.initial_temperature_K].add(scan.abscissa_of(run), 1);
    }
  }
  std::vector<Level> levels;
  std::vector<std::pair<std::size_t, MeanFit>> fits;
  for (const statistics::RunGroup& group : statistics::group_by_temperature(runs)) {
    const double temperature_K = group.initial_temperature_K;
    if (std::isnan(temperature_K)) {
      continue;
    }
    levels.push_back({temperature_K, abscissas[temperature_K].value(), group.runs, group.melts()});
    if (levels.back().measured()) {
      fits.emplace_back(levels.size() - 1, group);
    }
  }
  branches::Mean pooled = {1, 1};
  for (int pass = 0; pass < 4; ++pass) {
    const double relative_variance = pooled.value();
    pooled = {};
    for (auto& [place, fit] : fits) {
      fit.refine(relative_variance);
      pooled.add(fit.own_relative_variance(), fit.melts() - 1);
    }
  }
  for (const auto& [place, fit] : fits) {
    fit.describe(levels[place]);
  }
  return levels;
}

}  // namespace zmelt::extrapolation
