// The radial basis Fₖ(r) = Tₖ(x) h. With t = 1 − r/r_c, or 0 beyond the cutoff, x = 2t² − 1 and
// h = [1 + cos(πr/r_c)]/4 = sin²(πt/2)/2.
#if defined(ZMELT_NEP_BASIS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_NEP_BASIS_INL
#undef ZMELT_NEP_BASIS_INL
#else
#define ZMELT_NEP_BASIS_INL
#endif

#include <numbers>

#include "lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

/// Calls visit(k, Fₖ, dFₖ/dr) for each k below `count`. Both are exactly zero beyond the cutoff.
template <class Visit>
HWY_INLINE void for_each_basis_function(Floats r, float inverse_cutoff, std::size_t count,
                                        const Visit& visit) {
  constexpr float quarter_turn = std::numbers::pi_v<float> / 2;
  const Floats t = hn::Max(hn::NegMulAdd(r, load(inverse_cutoff), load(1)), hn::Zero(floats));
  const Floats angle = t * load(quarter_turn);
  // Taylor's series, whose next terms are below 10⁻⁷ up to a quarter turn.
  const Floats square = angle * angle;
  Floats sine = load(-1.0F / 39916800.0F);
  for (const float coefficient : {1.0F / 362880, -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1.0F}) {
    sine = hn::MulAdd(sine, square, load(coefficient));
  }
  sine = sine * angle;
  Floats cosine = load(1.0F / 479001600.0F);
  for (const float coefficient :
       {-1.0F / 3628800, 1.0F / 40320, -1.0F / 720, 1.0F / 24, -0.5F, 1.0F}) {
    cosine = hn::MulAdd(cosine, square, load(coefficient));
  }

  const Floats twice_x = hn::MulSub(t * t, load(4), load(2));
  const Floats twice_x_slope = t * load(-8 * inverse_cutoff);
  Floats value = sine * sine * load(0.5F);
  Floats slope = sine * cosine * load(-quarter_turn * inverse_cutoff);
  // T₋₁ = T₁ = x.
  Floats earlier = twice_x * value * load(0.5F);
  Floats earlier_slope = hn::MulAdd(twice_x_slope, value, twice_x * slope) * load(0.5F);
  for (std::size_t k = 0; k < count; ++k) {
    visit(k, value, slope);
    const Floats next = hn::MulSub(twice_x, value, earlier);
    const Floats next_slope =
        hn::MulAdd(twice_x, slope, hn::MulSub(twice_x_slope, value, earlier_slope));
    earlier = value;
    earlier_slope = slope;
    value = next;
    slope = next_slope;
  }
}

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
