// The generalized gamma distribution in Prentice's form (1974). With w = (ln(t/ps) − μ)/σ, the
// quantity exp(qw)/q² has a gamma distribution of shape 1/q² and unit scale. It is the log-normal
// at q = 0, the Weibull at q = 1 and the gamma at q = σ. In Stacy's older form the log-normal lies
// at infinity, where no fit can reach it.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "special/functions.hpp"
#include "zmelt/distribution.hpp"

namespace zmelt {
namespace {

/// (exp(qw) − 1 − qw)/q², which tends to w²/2.
double half_deviance(double w, double q) {
  const double x = q * w;
  return std::abs(x) < 1e-2 ? w * w / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6))))
                            : (std::exp(x) - 1 - x) / (q * q);
}

/// What Stirling's formula leaves out of ln Γ(1/q²).
double stirling_remainder(double q) {
  if (std::abs(q) < 0.1) {
    return q * q / 12 - std::pow(q, 6) / 360;
  }
  const double a = 1 / (q * q);
  return special::log_gamma(a) - (a - 0.5) * std::log(a) + a - std::log(2 * std::numbers::pi) / 2;
}

/// ln F. Changing the signs of both arguments gives ln(1 − F).
double log_share_below(double w, double q) {
  if (std::abs(q) < 1e-3) {
    // The signed root of the deviance is normal, up to terms in q².
    return special::log_normal_cdf(std::copysign(std::sqrt(2 * half_deviance(w, q)), w) + q / 3);
  }
  const double a = 1 / (q * q);
  const double log_x = q * w + std::log(a);
  if (log_x < -600) {
    // x would underflow, though for a small shape P(a, x) is far from zero.
    const double log_p = std::fmin(a * log_x - special::log_gamma(a + 1), 0);
    return q > 0 ? log_p : std::log(-std::expm1(log_p));
  }
  return (q > 0 ? special::log_gamma_p : special::log_gamma_q)(a, std::exp(log_x));
}

class GeneralizedGamma final : public Distribution {
 public:
  std::vector<Parameter> parameters() const override {
    return {{"mu"}, Parameter::positive("sigma"), {"q"}};
  }

  double log_density(double t, ParameterValues p) const override {
    return log_density_sum(std::array{std::log(t)}, p);
  }
  double cdf(double t, ParameterValues p) const override { return std::exp(log_cdf(t, p)); }
  double log_cdf(double t, ParameterValues p) const override {
    return log_share_below((std::log(t) - p[mu]) / p[sigma], p[q]);
  }
  double log_survival(double t, ParameterValues p) const override {
    return log_share_below((p[mu] - std::log(t)) / p[sigma], -p[q]);
  }

  double mean(ParameterValues p) const override {
    // Near the log-normal the closed form cancels, and the integral is easy.
    if (std::abs(p[q]) < 1e-2) {
      return Distribution::mean(p);
    }
    const double shape = 1 / (p[q] * p[q]);
    const double power = p[sigma] / p[q];
    return shape + power <= 0
               ? HUGE_VAL
               : std::exp(p[mu] - power * std::log(shape) + special::log_gamma(shape + power) -
                          special::log_gamma(shape));
  }

  /// The logarithms of the times.
  std::vector<double> sufficient_statistics(std::span<const double> times) const override {
    std::vector<double> logs(times.begin(), times.end());
    std::ranges::for_each(logs, [](double& each) { each = std::log(each); });
    return logs;
  }
  double log_density_sum(std::span<const double> log_times, ParameterValues p) const override {
    double sum = static_cast<double>(log_times.size()) *
                 (std::log(p[sigma] * std::sqrt(2 * std::numbers::pi)) + stirling_remainder(p[q]));
    for (const double log_time : log_times) {
      sum += log_time + half_deviance((log_time - p[mu]) / p[sigma], p[q]);
    }
    return -sum;
  }

 private:
  static constexpr std::size_t mu = 0;
  static constexpr std::size_t sigma = 1;
  static constexpr std::size_t q = 2;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::GeneralizedGamma>(
      "generalized-gamma", "A family that holds the gamma, the Weibull and the log-normal.");
}
