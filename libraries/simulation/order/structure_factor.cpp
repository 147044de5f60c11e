#include "order/structure_factor.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numbers>

#include "vector_target/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "order/structure_factor.cpp"
#include <hwy/foreach_target.h>

// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace zmelt::order::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

double mean_intensity(const atoms::Box& box,
                      const std::array<std::span<const double>, 3>& coordinates_A,
                      std::span<const WaveIndex> waves) {
  constexpr hn::ScalableTag<float> floats;
  constexpr hn::ScalableTag<std::int32_t> ints;
  constexpr hn::ScalableTag<std::uint32_t> words;
  constexpr std::size_t lanes = hn::MaxLanes(floats);
  const std::size_t count = coordinates_A[0].size();
  const std::size_t stride = count + lanes;
  // In 32-bit fractions of the box, a phase wraps round by integer overflow. Adding 1.5 · 2⁵²
  // leaves the nearest whole number in a double's low bits.
  std::vector<std::uint32_t> fractions(3 * stride);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double scale = 0x1p32 / box.edges_A[axis];
    for (std::size_t i = 0; i < count; ++i) {
      fractions[axis * stride + i] = static_cast<std::uint32_t>(
          std::bit_cast<std::uint64_t>(coordinates_A[axis][i] * scale + 0x1.8p52));
    }
  }
  const auto radians = hn::Set(floats, std::numbers::pi_v<float> * 0x1p-31F);
  double sum = 0;
  for (const WaveIndex& wave : waves) {
    auto real = hn::Zero(floats);
    auto imaginary = hn::Zero(floats);
    for (std::size_t i = 0; i < count; i += lanes) {
      auto turns = hn::Zero(words);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        turns = hn::Add(turns, hn::Mul(hn::LoadU(words, &fractions[axis * stride + i]),
                                       hn::Set(words, static_cast<std::uint32_t>(wave[axis]))));
      }
      const auto phase = hn::Mul(hn::ConvertTo(floats, hn::BitCast(ints, turns)), radians);
      const auto is_atom = hn::FirstN(floats, std::min(count - i, lanes));
      real = hn::Add(real, hn::IfThenElseZero(is_atom, hn::Cos(floats, phase)));
      imaginary = hn::Add(imaginary, hn::IfThenElseZero(is_atom, hn::Sin(floats, phase)));
    }
    const double cosines = hn::GetLane(hn::SumOfLanes(floats, real));
    const double sines = hn::GetLane(hn::SumOfLanes(floats, imaginary));
    sum += cosines * cosines + sines * sines;
  }
  return sum / static_cast<double>(waves.size() * count * count);
}

}  // namespace zmelt::order::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zmelt::order {

double structure_factor(const atoms::Box& box,
                        const std::array<std::span<const double>, 3>& coordinates_A,
                        std::span<const WaveIndex> waves, VectorTarget target) {
  return ZMELT_FOR_TARGET(target, mean_intensity)(box, coordinates_A, waves);
}

}  // namespace zmelt::order
#endif
