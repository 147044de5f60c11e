// Packing the chosen lanes of a register side by side in memory, and spreading them out again.
// Highway 1.0 cannot do the second, so both are written for each instruction set.
#if defined(ZMELT_LANE_PACKING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_LANE_PACKING_INL
#undef ZMELT_LANE_PACKING_INL
#else
#define ZMELT_LANE_PACKING_INL
#endif

#include "forces/tiles/tile_geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

/// Bit l says whether lane l is chosen.
using LaneBits = std::uint32_t;

// `pack` may write, and `unpack` read, a whole register's room. Lanes that are not chosen unpack
// as zero.
#if HWY_TARGET <= HWY_AVX3

HWY_INLINE LaneBits bits_of(Mask mask) { return mask.raw; }

template <class Vector>
HWY_INLINE void pack(Vector values, LaneBits bits, hn::TFromV<Vector>* out) {
  const Floats packed{
      _mm512_maskz_compress_ps(static_cast<__mmask16>(bits), hn::BitCast(floats, values).raw)};
  hn::StoreU(hn::BitCast(hn::DFromV<Vector>(), packed), hn::DFromV<Vector>(), out);
}

HWY_INLINE Floats unpack(const float* packed, LaneBits bits) {
  return {_mm512_maskz_expand_ps(static_cast<__mmask16>(bits), hn::LoadU(floats, packed).raw)};
}

#elif HWY_TARGET == HWY_AVX2

/// For each choice of lanes, the lane that each one is taken from, or −1 for none.
struct Permutations {
  using Table = std::array<std::array<std::int8_t, lanes>, 1U << lanes>;
  Table packing = {};
  Table unpacking = {};
};

inline constexpr Permutations permutations = [] {
  Permutations all;
  for (std::size_t bits = 0; bits < all.packing.size(); ++bits) {
    std::size_t place = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      all.unpacking[bits][lane] = -1;
      if ((bits >> lane & 1) != 0) {
        all.packing[bits][place] = static_cast<std::int8_t>(lane);
        all.unpacking[bits][lane] = static_cast<std::int8_t>(place++);
      }
    }
  }
  return all;
}();

HWY_INLINE __m256i sources(const Permutations::Table& table, LaneBits bits) {
  return _mm256_cvtepi8_epi32(_mm_loadu_si64(table[bits].data()));
}

HWY_INLINE LaneBits bits_of(Mask mask) {
  return static_cast<LaneBits>(_mm256_movemask_ps(mask.raw));
}

template <class Vector>
HWY_INLINE void pack(Vector values, LaneBits bits, hn::TFromV<Vector>* out) {
  const Floats packed{_mm256_permutevar8x32_ps(hn::BitCast(floats, values).raw,
                                               sources(permutations.packing, bits))};
  hn::StoreU(hn::BitCast(hn::DFromV<Vector>(), packed), hn::DFromV<Vector>(), out);
}

HWY_INLINE Floats unpack(const float* packed, LaneBits bits) {
  const __m256i from = sources(permutations.unpacking, bits);
  return {_mm256_blendv_ps(_mm256_permutevar8x32_ps(hn::LoadU(floats, packed).raw, from),
                           _mm256_setzero_ps(), _mm256_castsi256_ps(from))};
}

#else

HWY_INLINE LaneBits bits_of(Mask mask) {
  std::array<std::uint8_t, 8> bytes = {};
  hn::StoreMaskBits(floats, mask, bytes.data());
  return bytes[0];
}

template <class Vector>
HWY_INLINE void pack(Vector values, LaneBits bits, hn::TFromV<Vector>* out) {
  std::array<hn::TFromV<Vector>, lanes> all = {};
  hn::StoreU(values, hn::DFromV<Vector>(), all.data());
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    *out = all[lane];
    out += bits >> lane & 1;
  }
}

HWY_INLINE Floats unpack(const float* packed, LaneBits bits) {
  std::array<float, lanes> all = {};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    all[lane] = (bits >> lane & 1) != 0 ? *packed++ : 0;
  }
  return hn::LoadU(floats, all.data());
}

#endif

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
