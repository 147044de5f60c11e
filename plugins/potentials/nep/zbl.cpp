// E = Z_a Z_b e²/(4πε₀ r) · Σ Aᵢ exp(−Bᵢ x) · S(r), with x = 2.134563 (Z_a^0.23 + Z_b^0.23) r.
// S falls from 1 to 0 as half a cosine between the inner and the outer radius.
#include "evaluators.hpp"

namespace zmelt::nep {

void add_zbl(const ZblPair& pair, std::size_t neighbour, Site& site) {
  constexpr double coulomb_eV_A = 14.399645;
  const Vector3& offset_A = site.neighbours[neighbour].offset_A;
  const double r = std::hypot(offset_A[0], offset_A[1], offset_A[2]);
  if (r >= pair.outer_A) {
    return;
  }
  const auto [z_a, z_b] = pair.atomic_numbers;
  const double per_A = 2.134563 * (std::pow(z_a, 0.23) + std::pow(z_b, 0.23));
  ValueAndSlope screening;
  for (std::size_t i = 0; i < pair.screening.size(); i += 2) {
    const double term = pair.screening[i] * std::exp(-pair.screening[i + 1] * per_A * r);
    screening.value += term;
    screening.slope -= pair.screening[i + 1] * per_A * term;
  }
  ValueAndSlope fade = {1, 0};
  if (r > pair.inner_A) {
    const double rate = std::numbers::pi / (pair.outer_A - pair.inner_A);
    fade = {(1 + std::cos(rate * (r - pair.inner_A))) / 2,
            -rate * std::sin(rate * (r - pair.inner_A)) / 2};
  }
  const double half_eV = coulomb_eV_A * z_a * z_b / r / 2;
  site.energy_eV += half_eV * screening.value * fade.value;
  const double slope = half_eV * ((screening.slope - screening.value / r) * fade.value +
                                  screening.value * fade.slope);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    site.gradients_eV_per_A[neighbour][axis] += slope * offset_A[axis] / r;
  }
}

}  // namespace zmelt::nep
