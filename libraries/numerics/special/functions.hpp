// Special functions in logarithms, which stay exact where the functions themselves underflow.
// None throws: an argument out of range gives NaN.
#pragma once

namespace zmelt::special {

/// ln Γ(x) for x > 0. Unlike std::lgamma, it is safe on many threads.
double log_gamma(double x);
/// ln(x^a e^−x / Γ(a + 1)), which for a whole number a is a Poisson probability.
double log_poisson(double a, double x);
/// ln P(a, x) and ln Q(a, x): the regularised lower and upper incomplete gamma functions.
double log_gamma_p(double a, double x);
double log_gamma_q(double a, double x);
/// The x at which P(a, x) = p.
double gamma_p_inverse(double a, double p);

/// ln Φ(z) and Φ⁻¹(p) of the standard normal distribution.
double log_normal_cdf(double z);
double normal_quantile(double p);

}  // namespace zmelt::special
