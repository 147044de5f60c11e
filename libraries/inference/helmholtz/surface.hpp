// One phase's Helmholtz energy f(T, v), as a Bayesian fit to values of f, the energy and the
// pressure.
//
// The last two are derivatives of f, so all three are linear in the fit's coefficients, and the
// posterior is a normal distribution. The Gibbs energy is the least of f + P·v. A fit in v needs
// far fewer terms than one in P, since G(P) has a branch point where the phase would tear.
//
// With θ = T/T₀ − 1 and x = ln(v₀/v), about the middle of the data,
//     f = Σₖ eₖ·xᵏ + k_B·T·[(c − 3)·ln(T/T₀) + Σᵢⱼ aᵢⱼ·θⁱ·xʲ].
// The first sum is the energy at rest, and the rest is harmonic if only the a₀ⱼ are kept. There are
// more terms than any data can fix. Their priors shrink with the order, as Taylor coefficients do,
// so the error grows wherever data are lacking.
#pragma once

#include <Eigen/Core>
#include <array>
#include <span>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt::helmholtz {

/// A point of the equation of state. Here and below, everything is for one atom.
struct State {
  double temperature_K = 0;
  double volume_A3 = 0;
  double pressure_GPa = 0;
  double energy_eV = 0;
  /// Rough, or `missing`. A first state needs it.
  double bulk_modulus_GPa = missing;
  /// Of the energy and of P·v: the two variances and the covariance. They may be noisy, since those
  /// of all states are pooled.
  std::array<double, 3> errors_eV2 = {};
};

struct Energy {
  double temperature_K = 0;
  double volume_A3 = 0;
  double helmholtz_eV = 0;
  double error_eV = 0;
  /// Its bias is this times a factor of the order of 1, which all of a phase's energies share. The
  /// factor is fitted too.
  double bias_scale_eV = 0;
};

/// Another potential's f, energy and P·v less this one's, at one temperature and volume.
struct Difference {
  double temperature_K = 0;
  double volume_A3 = 0;
  std::array<double, 3> values_eV = {};
  std::array<double, 3> errors_eV = {};
  /// The difference of f has two biases. Each is one of these times a factor about 0 ± 1, which all
  /// of a phase's differences share.
  std::array<double, 2> bias_scales_eV = {};
};

/// All are `missing` if the fit has no stable volume.
struct Potentials {
  double gibbs_eV = missing;
  double enthalpy_eV = missing;
  double volume_A3 = missing;
};

/// How a quantity changes with each of the fit's independent errors, all of which have the variance
/// 1. So its norm is the quantity's standard error, and the dot product of two is their covariance.
using Sensitivity = Eigen::VectorXd;

class Surface {
 public:
  /// There must be a state. Without an energy, the entropy is unknown.
  Surface(std::vector<State> states, std::span<const Energy> energies);

  Potentials at(double temperature_K, double pressure_GPa) const;
  double bulk_modulus_GPa(double temperature_K, double volume_A3) const;
  /// In eV. It is also that of f at the volume of this pressure.
  Sensitivity gibbs_sensitivity(double temperature_K, double pressure_GPa) const;
  /// The factor of the energies' bias.
  double bias_factor() const;
  Sensitivity bias_factor_sensitivity() const;
  /// Of the two independent numbers that one more state would measure, each over its error.
  std::array<Sensitivity, 2> state_sensitivities(double temperature_K, double pressure_GPa) const;

  /// Another potential's surface: this one, and a second of the same form that is fitted to the
  /// differences. `mismatch` is by about what share the two potentials' stiffnesses differ. The
  /// second fit's errors come after this one's.
  Surface plus(std::span<const Difference> differences, double mismatch) const;
  /// For such a sum: of the three numbers of one more difference, each over its error.
  std::array<Sensitivity, 3> difference_sensitivities(const Difference& difference) const;

  /// How many independent errors there are.
  Eigen::Index errors() const { return root_.cols(); }
  /// The fit, with one of them moved by so many standard deviations.
  Surface moved(Eigen::Index error, double deviations) const;
  /// By how much the states' errors had to be widened to agree with the fit.
  double misfit() const { return misfit_; }

 private:
  /// Each column is one term. The rows are φ = f/k_B·T, the energy over k_B·T, P·v over k_B·T, and
  /// B·v over k_B·T for the bulk modulus B.
  using Terms = Eigen::Matrix<double, 4, Eigen::Dynamic>;
  Terms terms_at(double temperature_K, double volume_A3) const;
  double volume_at(double temperature_K, double pressure_GPa) const;
  Eigen::MatrixXd terms_of(const Difference& difference) const;
  void pool_errors();
  void fit(std::span<const Energy> energies);

  std::vector<State> states_;
  double middle_K_ = 0;
  double middle_A3_ = 0;
  /// Turns the errors of a state's energy and P·v, in k_B·T, into independent ones of variance 1.
  Eigen::Matrix2d whitening_;
  double misfit_ = 1;
  Eigen::VectorXd coefficients_;
  /// Times its transpose, it is their covariance.
  Eigen::MatrixXd root_;
  /// Only in a sum: the same for the second fit alone.
  Eigen::MatrixXd difference_root_;
};

}  // namespace zmelt::helmholtz
