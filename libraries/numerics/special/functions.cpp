#include "special/functions.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <boost/math/tools/fraction.hpp>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace zmelt::special {
namespace {

namespace policies = boost::math::policies;

// Long doubles would take four times as long, for digits that no likelihood needs.
using Quiet = policies::policy<
    policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
    policies::pole_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>,
    policies::evaluation_error<policies::ignore_error>>;

constexpr double near_underflow = 1e-280;
constexpr int most_terms = 10000;

/// x/a − 1 − ln(x/a), without the cancellation near x = a.
double log_ratio_deficit(double a, double x) {
  const double excess = (x - a) / a;
  return std::abs(excess) < 0.5 ? -boost::math::log1pmx(excess, Quiet()) : excess - std::log(x / a);
}

/// ln(x^a e^−x / Γ(a)), the factor that underflows in both tails.
double log_prefactor(double a, double x) { return std::log(a) + log_poisson(a, x); }

/// From this shape on, Boost's series take thousands of terms a few deviations from the mean.
constexpr double large_shape = 1e6;

/// The z with Φ(z) = P(a, x), by Barndorff-Nielsen's r* formula. The error in ln P is below 1/a.
double normal_deviate(double a, double x) {
  const double excess = (x - a) / a;
  if (std::abs(excess) < 1e-7 || std::isinf(x)) {
    return (excess + 1 / (3 * a)) * std::sqrt(a);
  }
  const double r = std::copysign(std::sqrt(2 * a * log_ratio_deficit(a, x)), excess);
  return std::isinf(r) ? r : r + std::log(excess * std::sqrt(a) / r) / r;
}

/// The terms of Legendre's continued fraction for Γ(a, x).
struct LegendreTerms {
  using result_type = std::pair<double, double>;
  double a = 0;
  double x = 0;
  double n = -1;

  result_type operator()() {
    ++n;
    return {n * (a - n), x - a + 2 * n + 1};
  }
};

}  // namespace

double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

// For a large a, Stirling's series lets the large terms cancel exactly.
double log_poisson(double a, double x) {
  return a < 1e4
             ? a * std::log(x) - x - log_gamma(a + 1)
             : -a * log_ratio_deficit(a, x) - std::log(2 * std::numbers::pi * a) / 2 - 1 / (12 * a);
}

double log_gamma_p(double a, double x) {
  if (a > large_shape) {
    return log_normal_cdf(normal_deviate(a, x));
  }
  const double p = boost::math::gamma_p(a, x, Quiet());
  if (!(p < near_underflow)) {
    return std::log(p);
  }
  // The power series; this far into the tail x < a, and the terms only fall.
  double term = 1 / a;
  double sum = term;
  for (int n = 1; n < most_terms && term > 1e-16 * sum; ++n) {
    term *= x / (a + n);
    sum += term;
  }
  return log_prefactor(a, x) + std::log(sum);
}

double log_gamma_q(double a, double x) {
  if (a > large_shape) {
    return log_normal_cdf(-normal_deviate(a, x));
  }
  const double q = boost::math::gamma_q(a, x, Quiet());
  if (!(q < near_underflow) || std::isinf(x)) {
    return std::log(q);
  }
  LegendreTerms terms{a, x};
  boost::uintmax_t limit = most_terms;
  return log_prefactor(a, x) -
         std::log(boost::math::tools::continued_fraction_b(terms, 1e-15, limit));
}

double gamma_p_inverse(double a, double p) {
  // Where the result underflows, newer versions of Boost give the least normal number.
  const double x = boost::math::gamma_p_inv(a, p, Quiet());
  return x <= std::numeric_limits<double>::min() ? 0 : x;
}

double log_normal_cdf(double z) {
  const double tail = std::erfc(std::abs(z) / std::numbers::sqrt2) / 2;
  if (z > 0) {
    return std::log1p(-tail);
  }
  // Φ(−|z|) = Q(1/2, z²/2)/2.
  return tail < near_underflow ? log_gamma_q(0.5, z * z / 2) - std::numbers::ln2 : std::log(tail);
}

double normal_quantile(double p) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p, Quiet());
}

}  // namespace zmelt::special
