// A latency, then nucleation at a constant rate λ. The latency is gamma-distributed, with the mean
// d and the shape s. With b = s/d and Kummer's function M, the chance that at the time t the
// latency is over but nothing has nucleated is
//     g(t) = (bt)^s e^(−bt) M(1, s + 1, (b − λ)t) / Γ(s + 1).
// Then f = λg, and 1 − F = Q(s, bt) + g.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "special/functions.hpp"
#include "zmelt/distribution.hpp"

namespace zmelt {
namespace {

/// The latency is then sharp to one part in a million. A few runs often prefer a sharp latency to
/// any other, and with this bound their likelihood still has a maximum.
constexpr double largest_shape = 1e12;

/// M(1, s + 1, −z) for z ≥ 0. It is the mean of s/(s + N) over a Poisson variable N with the mean
/// z, which has no terms that cancel.
double kummer(double s, double z) {
  if (z > 1e4) {
    // The expansion about N = z, in the central moments of N.
    const double u = 1 / (s + z);
    return s * u * (1 + z * u * u * (1 - u + 3 * z * u * u));
  }
  const double mode = std::floor(z);
  double weights = 1;
  double sum = s / (s + mode);
  for (const double step : {-1, 1}) {
    double weight = 1;
    for (double n = mode + step; n >= 0 && weight > 1e-17; n += step) {
      weight *= step > 0 ? z / n : (n + 1) / z;
      weights += weight;
      sum += weight * s / (s + n);
    }
  }
  return sum / weights;
}

/// ln P(s, x), which is 0 to rounding at most waiting times.
double log_latency_over(double s, double x) {
  return x > s + 9 * std::sqrt(s) + 40 ? 0 : special::log_gamma_p(s, x);
}

class DelayedExponential final : public Distribution {
 public:
  std::vector<Parameter> parameters() const override {
    return {Parameter::positive("rate_per_ps", "1/ps"),
            Parameter::positive("latency_ps", "ps"),
            {"latency_shape", "", 0, largest_shape}};
  }

  double log_density(double t, ParameterValues p) const override {
    return std::log(p[lambda]) + log_waiting(t, p);
  }
  double cdf(double t, ParameterValues p) const override { return std::exp(log_cdf(t, p)); }
  double mean(ParameterValues p) const override { return p[d] + 1 / p[lambda]; }

  /// F = P(s, bt) − g. Where that cancels, F = λ ∫ P dt = λ [t P(s, bt) − d P(s + 1, bt)].
  double log_cdf(double t, ParameterValues p) const override {
    const double bt = p[s] / p[d] * t;
    const double log_over = log_latency_over(p[s], bt);
    const double share = -std::expm1(log_waiting(t, p) - log_over);
    if (share > 1e-7) {
      return log_over + std::log(share);
    }
    const double late = p[d] / t * std::exp(log_latency_over(p[s] + 1, bt) - log_over);
    return log_over + std::log(p[lambda] * t * std::max(1 - late, 1e-16));
  }

  double log_survival(double t, ParameterValues p) const override {
    const auto [less, more] =
        std::minmax({special::log_gamma_q(p[s], p[s] / p[d] * t), log_waiting(t, p)});
    return std::min(more + std::log1p(std::exp(less - more)), 0.0);
  }

  /// [d P(s + 1, bτ) + F/λ − τg] / F, unless so few runs melt that the terms cancel.
  double truncated_mean(double window, ParameterValues p) const override {
    const double melted = cdf(window, p);
    if (melted < 1e-4) {
      return Distribution::truncated_mean(window, p);
    }
    const double latency = p[d] * std::exp(log_latency_over(p[s] + 1, p[s] / p[d] * window));
    return 1 / p[lambda] + (latency - window * std::exp(log_waiting(window, p))) / melted;
  }

  /// Each distinct time and how often it occurs, since detectors give times on a grid.
  std::vector<double> sufficient_statistics(std::span<const double> times) const override {
    std::vector<double> pairs;
    for (const double t : times) {
      if (pairs.empty() || pairs[pairs.size() - 2] != t) {
        pairs.insert(pairs.end(), {t, 0});
      }
      ++pairs.back();
    }
    return pairs;
  }
  double log_density_sum(std::span<const double> pairs, ParameterValues p) const override {
    double sum = 0;
    for (std::size_t i = 0; i < pairs.size(); i += 2) {
      sum += pairs[i + 1] * log_density(pairs[i], p);
    }
    return sum;
  }

  std::vector<double> guess(std::span<const double> times) const override {
    const double average =
        std::reduce(times.begin(), times.end()) / static_cast<double>(times.size());
    const double latency = std::min(std::ranges::min(times), average / 2);
    return {1 / (average - latency), latency, 30};
  }

 private:
  static constexpr std::size_t lambda = 0;
  static constexpr std::size_t d = 1;
  static constexpr std::size_t s = 2;

  /// ln g. For b > λ, Kummer's function would overflow, and g = (1 − λ/b)^(−s) e^(−λt) P(s, (b −
  /// λ)t).
  static double log_waiting(double t, ParameterValues p) {
    const double b = p[s] / p[d];
    const double x = (b - p[lambda]) * t;
    if (x > 0) {
      const double log_ratio =
          p[lambda] < b / 2 ? std::log1p(-p[lambda] / b) : std::log((b - p[lambda]) / b);
      return -p[s] * log_ratio - p[lambda] * t + log_latency_over(p[s], x);
    }
    return special::log_poisson(p[s], b * t) + std::log(kummer(p[s], -x));
  }
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::DelayedExponential>(
      "delayed-exponential",
      "A gamma-distributed latency, and then nucleation at a constant rate.");
}
