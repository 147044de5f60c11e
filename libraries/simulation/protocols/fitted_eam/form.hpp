// An embedded-atom potential that stands in for a costly one:
//     U = Σᵢ Fᵢ(Σⱼ ρ(rᵢⱼ)) + Σᵢ<ⱼ φᵢⱼ(rᵢⱼ).
// All elements share ρ. U is linear in the coefficients of F and φ.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "zmelt/potential.hpp"

namespace zmelt::fitted_eam {

/// φ(r) = Σₖ aₖ·(rₖ − r)³, over the knots rₖ beyond r. They rise, and the last is the cutoff.
struct PairSpline {
  std::vector<double> knots_A = {};
  std::vector<double> coefficients_eV_per_A3 = {};

  ValueAndSlope operator()(double distance_A) const;

  void for_each_member(const auto& visit) {
    visit("knots_A", knots_A);
    visit("coefficients_eV_per_A3", coefficients_eV_per_A3);
  }
};

/// ρ(r) = scale·(1 − r/range)⁴.
struct Density {
  double range_A = 0;
  double scale = 1;

  ValueAndSlope operator()(double distance_A) const;

  void for_each_member(const auto& visit) {
    visit("range_A", range_A);
    visit("scale", scale);
  }
};

/// F(ρ) = Σₖ cₖ·(ρ − 1)ᵏ between the two densities. Beyond them, it goes on as a parabola that soon
/// rises.
struct EmbeddingPolynomial {
  double lowest_density = 0;
  double highest_density = 0;
  std::array<double, 5> coefficients_eV = {};

  ValueAndSlope operator()(double density) const;

  void for_each_member(const auto& visit) {
    visit("lowest_density", lowest_density);
    visit("highest_density", highest_density);
    visit("coefficients_eV", coefficients_eV);
  }
};

/// The place of a pair of elements, in the order of a setfl file.
inline std::size_t pair_index(std::size_t a, std::size_t b) {
  return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

struct Eam {
  /// As the system's snapshots name them.
  std::vector<std::string> elements = {};
  /// Of the crystal at rest, at the lowest pressure that was fitted: an atom's volume, and the
  /// shortest bond.
  double volume_A3 = 0;
  double bond_A = 0;
  Density density = {};
  std::vector<EmbeddingPolynomial> embeddings = {};
  std::vector<PairSpline> pairs = {};
  /// The lowest and the highest that it was fitted at.
  std::array<double, 2> pressures_GPa = {};

  double cutoff_A() const { return pairs.at(0).knots_A.back(); }

  void for_each_member(const auto& visit) {
    visit("elements", elements);
    visit("volume_A3", volume_A3);
    visit("bond_A", bond_A);
    visit("density", density);
    visit("embeddings", embeddings);
    visit("pairs", pairs);
    visit("pressures_GPa", pressures_GPa);
  }
};

/// The product "fitted-eam" stands in its stage's summary under this key. It is an Eam as a value,
/// or null if none can serve.
inline constexpr const char* product = "fitted-eam";
inline constexpr const char* product_key = "fitted_eam";

}  // namespace zmelt::fitted_eam
