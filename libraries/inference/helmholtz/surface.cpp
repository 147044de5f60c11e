#include "helmholtz/surface.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "quantiles/quantiles.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::helmholtz {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The terms are the eₖ, then c, then the aᵢⱼ with i + j up to the thermal order, and last the
/// factor of the bias.
constexpr int static_order = 10;
constexpr int thermal_order = 5;
constexpr Index log_term = static_order + 1;
constexpr Index bias_term = log_term + 1 + (thermal_order + 1) * (thermal_order + 2) / 2;
constexpr Index term_count = bias_term + 1;
enum Row { free_energy, energy, work, stiffness };

/// The errors that a short run finds for itself miss its slowest fluctuations.
constexpr double hidden_variance = 1.5;
constexpr double largest_correlation = 0.85;
constexpr double error_of_modulus = 0.4;

double factorial(int n) { return std::tgamma(n + 1); }

/// The prior's standard deviations. A roughness of 1 suits a simple metal, whose energy has
/// B·v ≈ 70 k_B·T₀ and stiffens about as e^(4x), and for which a change of 1 in x counts like one
/// of 3 in θ.
VectorXd prior_widths(double roughness) {
  VectorXd widths(term_count);
  for (int k = 0; k <= static_order; ++k) {
    widths[k] = k < 2 ? 1e6 : 400 * std::pow(5 * roughness, k - 2) / factorial(k);
  }
  Index term = log_term;
  widths[term++] = 0.5;
  for (int i = 0; i <= thermal_order; ++i) {
    for (int j = 0; i + j <= thermal_order; ++j) {
      widths[term++] = i + j == 0 ? 100
                       : i == 0 && j == 1
                           ? 12
                           : 0.5 * std::pow(roughness, i + j - 1) * std::pow(3, j) *
                                 std::sqrt(factorial(i + j)) / (factorial(i) * factorial(j));
    }
  }
  widths[bias_term] = 1.5;
  return widths;
}

/// The prior's mean: the heat capacity of a harmonic crystal.
VectorXd prior_mean() { return -3 * VectorXd::Unit(term_count, log_term); }

/// Linear observations, each divided by its error.
struct Observations {
  MatrixXd terms;
  VectorXd values;
};

struct Posterior {
  double log_evidence = -HUGE_VAL;
  VectorXd mean;
  MatrixXd root;
};

/// Least squares, with the prior as further rows. QR copes with priors that are far wider than the
/// errors, where the normal equations would not.
Posterior posterior_of(const Observations& data, const VectorXd& mean, const VectorXd& widths) {
  const Index terms = widths.size();
  MatrixXd stacked(data.values.size() + terms, terms + 1);
  stacked << data.terms * widths.asDiagonal(), data.values - data.terms * mean,
      MatrixXd::Identity(terms, terms + 1);
  const Eigen::HouseholderQR<MatrixXd> qr(stacked);
  const MatrixXd& factors = qr.matrixQR();
  const MatrixXd root = widths.asDiagonal() * factors.topLeftCorner(terms, terms)
                                                  .triangularView<Eigen::Upper>()
                                                  .solve(MatrixXd::Identity(terms, terms));
  return {-std::pow(factors(terms, terms), 2) / 2 -
              factors.diagonal().head(terms).array().abs().log().sum(),
          mean + root * factors.col(terms).head(terms), root};
}

/// For the difference of two surfaces, whose second bias is one more term. The widths of the energy
/// at rest allow for several times a metal's stiffness, so a smaller share of them is enough.
VectorXd difference_widths(double mismatch, double roughness) {
  VectorXd widths(term_count + 1);
  widths << prior_widths(roughness) * std::min(2 * mismatch * roughness, 1.0), 1;
  widths.segment(2, static_order - 1) /= 5;
  widths[bias_term] = 1;
  return widths;
}

double in_kT(double pressure_GPa, double volume_A3, double temperature_K) {
  return pressure_GPa * volume_A3 / (GPa_per_eV_per_A3 * boltzmann_eV_per_K * temperature_K);
}

double reduced_modulus(const State& state) {
  return in_kT(state.bulk_modulus_GPa, state.volume_A3, state.temperature_K);
}

/// B·v/k_B·T changes little along a melting curve, so a state that is far from this is an outlier.
double median_modulus(std::span<const State> states) {
  std::vector<double> moduli(states.size());
  std::ranges::transform(states, moduli.begin(), reduced_modulus);
  std::erase_if(moduli, [](double each) { return std::isnan(each); });
  // Only noise gives less than this.
  return std::max(numerics::high_median(std::move(moduli)), 5.0);
}

}  // namespace

Surface::Surface(std::vector<State> states, std::span<const Energy> energies)
    : states_(std::move(states)) {
  const auto [coldest, hottest] = std::ranges::minmax(states_, {}, &State::temperature_K);
  const auto [densest, widest] = std::ranges::minmax(states_, {}, &State::volume_A3);
  middle_K_ = (coldest.temperature_K + hottest.temperature_K) / 2;
  middle_A3_ = std::sqrt(densest.volume_A3 * widest.volume_A3);
  pool_errors();
  fit(energies);
}

void Surface::pool_errors() {
  Eigen::Array3d mean = Eigen::Array3d::Zero();
  for (const State& state : states_) {
    mean += Eigen::Array3d(state.errors_eV2.data()) * hidden_variance /
            (std::pow(boltzmann_eV_per_K * state.temperature_K, 2) *
             static_cast<double>(states_.size()));
  }
  const double largest = largest_correlation * std::sqrt(mean[0] * mean[1]);
  const double covariance = std::clamp(mean[2], -largest, largest);
  const Eigen::Matrix2d pooled{{mean[0], covariance}, {covariance, mean[1]}};
  whitening_ = pooled.llt().matrixL().solve(Eigen::Matrix2d::Identity());
}

// The fit is tested against its data. If they call for it, its higher terms get more freedom, or
// the states' errors are widened. Each such step must raise the evidence by the factor e.
void Surface::fit(std::span<const Energy> energies) {
  const Index of_states = 2 * std::ssize(states_);
  const Index rows = 3 * std::ssize(states_) + std::ssize(energies);
  Observations data{MatrixXd::Zero(rows, term_count), VectorXd::Zero(rows)};
  const double usual_modulus = median_modulus(states_);
  Index row = 0;
  for (const State& state : states_) {
    const double temperature_K = state.temperature_K;
    const Terms terms = terms_at(temperature_K, state.volume_A3);
    data.terms.middleRows<2>(2 * row) = whitening_ * terms.middleRows<2>(energy);
    data.values.segment<2>(2 * row) =
        whitening_ * Eigen::Vector2d(state.energy_eV / (boltzmann_eV_per_K * temperature_K),
                                     in_kT(state.pressure_GPa, state.volume_A3, temperature_K));
    if (const double modulus = reduced_modulus(state); std::isfinite(modulus)) {
      data.terms.row(of_states + row) = terms.row(stiffness) / (error_of_modulus * usual_modulus);
      data.values[of_states + row] =
          std::clamp(modulus / usual_modulus, 0.5, 2.0) / error_of_modulus;
    }
    ++row;
  }
  row += of_states;
  for (const Energy& each : energies) {
    data.terms.row(row) = terms_at(each.temperature_K, each.volume_A3).row(free_energy) *
                          boltzmann_eV_per_K * each.temperature_K / each.error_eV;
    data.terms(row, bias_term) = each.bias_scale_eV / each.error_eV;
    data.values[row++] = each.helmholtz_eV / each.error_eV;
  }

  Posterior best;
  for (int widening = 0; widening < 8; ++widening) {
    const double misfit = std::pow(1.5, widening);
    Observations widened = data;
    widened.terms.topRows(of_states) /= misfit;
    widened.values.head(of_states) /= misfit;
    for (int roughening = 0; roughening < 6; ++roughening) {
      Posterior tried =
          posterior_of(widened, prior_mean(), prior_widths(std::pow(1.5, roughening)));
      tried.log_evidence -=
          static_cast<double>(of_states) * std::log(misfit) + widening + roughening;
      if (tried.log_evidence > best.log_evidence) {
        best = std::move(tried);
        misfit_ = misfit;
      }
    }
  }
  if (best.mean.size() == 0) {
    throw Error("the runs of a phase gave numbers that no equation of state can be fitted to");
  }
  coefficients_ = std::move(best.mean);
  root_ = std::move(best.root);
}

// The energy is −∂φ/∂ln T, P·v is ∂φ/∂x, and B·v is ∂φ/∂x + ∂²φ/∂x².
Surface::Terms Surface::terms_at(double temperature_K, double volume_A3) const {
  const double ratio = temperature_K / middle_K_;
  const double x = std::log(middle_A3_ / volume_A3);
  Terms terms = Terms::Zero(4, term_count);
  Index term = 0;
  const auto add_powers_of_x = [&](int order, double factor, double by_log_T) {
    // xᵏ, and its first two derivatives.
    Eigen::Vector3d power = {1, 0, 0};
    for (int k = 0; k <= order; ++k) {
      terms.col(term++) << factor * power[0], -by_log_T * power[0], factor * power[1],
          factor * (power[1] + power[2]);
      power = Eigen::Vector3d(x * power[0], (k + 1) * power[0], (k + 1) * power[1]);
    }
  };
  add_powers_of_x(static_order, 1 / ratio, -1 / ratio);
  add_powers_of_x(0, std::log(ratio), 1);
  double power_of_theta = 1;
  double its_slope = 0;
  for (int i = 0; i <= thermal_order; ++i) {
    add_powers_of_x(thermal_order - i, power_of_theta, ratio * its_slope);
    its_slope = (i + 1) * power_of_theta;
    power_of_theta *= ratio - 1;
  }
  return terms;
}

// Newton's method, from the nearest state.
double Surface::volume_at(double temperature_K, double pressure_GPa) const {
  double volume_A3 =
      std::ranges::min(states_, {}, [&](const State& state) {
        return std::abs(in_kT(state.pressure_GPa - pressure_GPa, state.volume_A3, temperature_K)) +
               5 * std::abs(std::log(state.temperature_K / temperature_K));
      }).volume_A3;
  for (int step = 0; step < 50; ++step) {
    const Eigen::Vector4d now = terms_at(temperature_K, volume_A3) * coefficients_;
    if (!(now[stiffness] > 0)) {
      break;
    }
    const double strain =
        (now[work] - in_kT(pressure_GPa, volume_A3, temperature_K)) / now[stiffness];
    volume_A3 *= std::exp(std::clamp(strain, -0.03, 0.03));
    if (std::abs(strain) < 1e-7) {
      return volume_A3;
    }
  }
  return missing;
}

Potentials Surface::at(double temperature_K, double pressure_GPa) const {
  const double volume_A3 = volume_at(temperature_K, pressure_GPa);
  const Eigen::Vector4d now_eV =
      terms_at(temperature_K, volume_A3) * coefficients_ * boltzmann_eV_per_K * temperature_K;
  const double work_eV = pressure_GPa * volume_A3 / GPa_per_eV_per_A3;
  return {now_eV[free_energy] + work_eV, now_eV[energy] + work_eV, volume_A3};
}

double Surface::bulk_modulus_GPa(double temperature_K, double volume_A3) const {
  return terms_at(temperature_K, volume_A3).row(stiffness).dot(coefficients_) /
         in_kT(1, volume_A3, temperature_K);
}

Sensitivity Surface::gibbs_sensitivity(double temperature_K, double pressure_GPa) const {
  const Terms terms = terms_at(temperature_K, volume_at(temperature_K, pressure_GPa));
  return boltzmann_eV_per_K * temperature_K * (terms.row(free_energy) * root_).transpose();
}

double Surface::bias_factor() const { return coefficients_[bias_term]; }
Sensitivity Surface::bias_factor_sensitivity() const { return root_.row(bias_term).transpose(); }

std::array<Sensitivity, 2> Surface::state_sensitivities(double temperature_K,
                                                        double pressure_GPa) const {
  const Terms terms = terms_at(temperature_K, volume_at(temperature_K, pressure_GPa));
  const MatrixXd both = whitening_ * terms.middleRows<2>(energy) * root_ / misfit_;
  return {both.row(0).transpose(), both.row(1).transpose()};
}

MatrixXd Surface::terms_of(const Difference& difference) const {
  MatrixXd terms = MatrixXd::Zero(3, term_count + 1);
  terms.leftCols(term_count) = terms_at(difference.temperature_K, difference.volume_A3).topRows(3) *
                               boltzmann_eV_per_K * difference.temperature_K;
  terms(free_energy, bias_term) = difference.bias_scales_eV[0];
  terms(free_energy, term_count) = difference.bias_scales_eV[1];
  terms.array().colwise() /= Eigen::Array3d(difference.errors_eV.data());
  return terms;
}

Surface Surface::plus(std::span<const Difference> differences, double mismatch) const {
  const Index rows = 3 * std::ssize(differences);
  Observations data{MatrixXd(rows, term_count + 1), VectorXd(rows)};
  Index row = 0;
  for (const Difference& each : differences) {
    data.terms.middleRows(row, 3) = terms_of(each);
    for (std::size_t i = 0; i < 3; ++i) {
      data.values[row++] = each.values_eV[i] / each.errors_eV[i];
    }
  }
  Posterior best;
  for (int roughening = 0; roughening < 6; ++roughening) {
    Posterior tried = posterior_of(data, VectorXd::Zero(term_count + 1),
                                   difference_widths(mismatch, std::pow(1.5, roughening)));
    tried.log_evidence -= roughening;
    if (tried.log_evidence > best.log_evidence) {
      best = std::move(tried);
    }
  }
  if (best.mean.size() == 0) {
    throw Error("the corrections of a phase gave numbers that nothing can be fitted to");
  }
  Surface sum = *this;
  sum.coefficients_ += best.mean.head(term_count);
  sum.root_.conservativeResize(term_count, errors() + best.root.cols());
  sum.root_.rightCols(best.root.cols()) = best.root.topRows(term_count);
  sum.difference_root_ = std::move(best.root);
  return sum;
}

std::array<Sensitivity, 3> Surface::difference_sensitivities(const Difference& difference) const {
  MatrixXd all = MatrixXd::Zero(3, errors());
  all.rightCols(difference_root_.cols()) = terms_of(difference) * difference_root_;
  return {all.row(0).transpose(), all.row(1).transpose(), all.row(2).transpose()};
}

Surface Surface::moved(Index error, double deviations) const {
  Surface other = *this;
  other.coefficients_ += deviations * root_.col(error);
  return other;
}

}  // namespace zmelt::helmholtz
