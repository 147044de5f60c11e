// Real spherical harmonics, without their norms. For a direction (x, y, z) they are Qₗₘ(z) times
// the real and the imaginary part of (x + iy)ᵐ, where Qₗₘ is the m-th derivative of Legendre's Pₗ.
#if defined(ZMELT_NEP_HARMONICS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_NEP_HARMONICS_INL
#undef ZMELT_NEP_HARMONICS_INL
#else
#define ZMELT_NEP_HARMONICS_INL
#endif

#include "lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

/// The place of the real part, in a list from l = 1 on. For m > 0, the imaginary part follows it.
constexpr std::size_t harmonic_index(std::size_t l, std::size_t m) {
  return l * l - 1 + (m == 0 ? 0 : 2 * m - 1);
}
constexpr std::size_t harmonics_up_to(std::size_t l) { return harmonic_index(l + 1, 0); }

template <std::size_t degree>
class Harmonics {
 public:
  HWY_INLINE explicit Harmonics(const Vectors& u) {
    real_[0] = load(1);
    imaginary_[0] = hn::Zero(floats);
    float diagonal = 1;
    HWY_UNROLL(9)
    for (std::size_t m = 0; m <= degree; ++m) {
      if (m > 0) {
        real_[m] = m == 1 ? u.x : hn::MulSub(u.x, real_[m - 1], u.y * imaginary_[m - 1]);
        imaginary_[m] = m == 1 ? u.y : hn::MulAdd(u.x, imaginary_[m - 1], u.y * real_[m - 1]);
      }
      q_[m][m] = load(diagonal);
      diagonal *= static_cast<float>(2 * m + 1);
      HWY_UNROLL(9)
      for (std::size_t l = m + 1; l <= degree; ++l) {
        const auto over_gap = [&](std::size_t n) {
          return static_cast<float>(n) / static_cast<float>(l - m);
        };
        q_[l][m] = l == m + 1 ? load(diagonal) * u.z
                              : hn::MulSub(load(over_gap(2 * l - 1)) * u.z, q_[l - 1][m],
                                           load(over_gap(l + m - 1)) * q_[l - 2][m]);
      }
    }
  }

  HWY_INLINE void write(Lanes* out) const {
    HWY_UNROLL(9)
    for (std::size_t l = 1; l <= degree; ++l) {
      store(q_[l][0], out[harmonic_index(l, 0)]);
      HWY_UNROLL(9)
      for (std::size_t m = 1; m <= l; ++m) {
        store(q_[l][m] * real_[m], out[harmonic_index(l, m)]);
        store(q_[l][m] * imaginary_[m], out[harmonic_index(l, m) + 1]);
      }
    }
  }

  /// Σ weights · harmonics.
  HWY_INLINE Floats sum(const Lanes* weights) const {
    Floats total = over_l(weights, 0, 0);
    HWY_UNROLL(9)
    for (std::size_t m = 1; m <= degree; ++m) {
      total = hn::MulAdd(over_l(weights, m, 0), real_[m],
                         hn::MulAdd(over_l(weights + 1, m, 0), imaginary_[m], total));
    }
    return total;
  }

  /// Of that sum, as a polynomial in x, y and z.
  HWY_INLINE Vectors gradient(const Lanes* weights) const {
    Vectors total = {hn::Zero(floats), hn::Zero(floats), over_l(weights, 0, 1)};
    HWY_UNROLL(9)
    for (std::size_t m = 1; m <= degree; ++m) {
      const Floats of_real = over_l(weights, m, 0) * load(static_cast<float>(m));
      const Floats of_imaginary = over_l(weights + 1, m, 0) * load(static_cast<float>(m));
      total.x = m == 1 ? of_real
                       : hn::MulAdd(of_real, real_[m - 1],
                                    hn::MulAdd(of_imaginary, imaginary_[m - 1], total.x));
      total.y = m == 1 ? of_imaginary
                       : hn::MulAdd(of_imaginary, real_[m - 1],
                                    hn::NegMulAdd(of_real, imaginary_[m - 1], total.y));
      if (m < degree) {
        total.z = hn::MulAdd(over_l(weights, m, 1), real_[m],
                             hn::MulAdd(over_l(weights + 1, m, 1), imaginary_[m], total.z));
      }
    }
    return total;
  }

 private:
  /// Σₗ weights[l, m] Qₗₘ, or its derivative by z.
  HWY_INLINE Floats over_l(const Lanes* weights, std::size_t m, std::size_t derivatives) const {
    Floats total = load(weights[harmonic_index(degree, m)]) * q_[degree][m + derivatives];
    HWY_UNROLL(9)
    for (std::size_t l = std::max<std::size_t>(m + derivatives, 1); l < degree; ++l) {
      total = hn::MulAdd(load(weights[harmonic_index(l, m)]), q_[l][m + derivatives], total);
    }
    return total;
  }

  std::array<std::array<Floats, degree + 1>, degree + 1> q_;
  std::array<Floats, degree + 1> real_;
  std::array<Floats, degree + 1> imaginary_;
};

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
