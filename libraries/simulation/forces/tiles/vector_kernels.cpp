// Compiles the vector code for each instruction set, and picks one at run time.
#include "engine/vector_kernels.hpp"

#include <numbers>

// The portable target is Highway's emulation of four lanes. Highway distrusts it under GCC 12.2;
// the tests check the operations used here against the oracle.
#define HWY_BROKEN_EMU128 0
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/vector_kernels.cpp"
#include <hwy/foreach_target.h>

// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "engine/tile_kernel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::engine::HWY_NAMESPACE {

std::unique_ptr<Kernel> make_kernel(const VectorPlan& plan) {
  return std::make_unique<TileKernel>(plan);
}

double mean_structure_factor(const Cell& cell, std::span<const double> position_A,
                             std::span<const order::WaveIndex> waves) {
  // In fractions of the box, a phase wraps round by integer overflow.
  constexpr hn::ScalableTag<std::uint32_t> words;
  std::vector<std::uint32_t> fractions(position_A.size());
  const std::size_t stride = cell.stride();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double scale = 0x1p32 / cell.box_A[axis];
    for (std::size_t i = axis * stride; i < (axis + 1) * stride; ++i) {
      fractions[i] = static_cast<std::uint32_t>(to_fixed_point(position_A[i] * scale));
    }
  }
  const Floats radians = hn::Set(floats, std::numbers::pi_v<float> * 0x1p-31F);
  double sum = 0;
  for (const order::WaveIndex& wave : waves) {
    Floats real = hn::Zero(floats);
    Floats imaginary = hn::Zero(floats);
    for (std::size_t slot = 0; slot < cell.atoms; slot += lanes) {
      auto turns = hn::Zero(words);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        turns = hn::Add(turns, hn::Mul(hn::LoadU(words, &fractions[axis * stride + slot]),
                                       hn::Set(words, static_cast<std::uint32_t>(wave[axis]))));
      }
      const Floats phase = hn::Mul(hn::ConvertTo(floats, hn::BitCast(ints, turns)), radians);
      const Mask is_atom = hn::FirstN(floats, std::min(cell.atoms - slot, lanes));
      real = hn::Add(real, hn::IfThenElseZero(is_atom, hn::Cos(floats, phase)));
      imaginary = hn::Add(imaginary, hn::IfThenElseZero(is_atom, hn::Sin(floats, phase)));
    }
    const double cosines = hn::GetLane(hn::SumOfLanes(floats, real));
    const double sines = hn::GetLane(hn::SumOfLanes(floats, imaginary));
    sum += cosines * cosines + sines * sines;
  }
  return sum / static_cast<double>(waves.size() * cell.atoms * cell.atoms);
}

}  // namespace zmelt::engine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zmelt::engine {

#if HWY_ARCH_X86
#define ZMELT_FOR_TARGET(target, function)              \
  ((target) == VectorTarget::avx512 ? &N_AVX3::function \
   : (target) == VectorTarget::avx2 ? &N_AVX2::function \
                                    : &HWY_STATIC_DISPATCH(function))
#else
#define ZMELT_FOR_TARGET(target, function) \
  (static_cast<void>(target), HWY_STATIC_DISPATCH(function))
#endif

std::unique_ptr<Kernel> make_vector_kernel(const VectorPlan& plan, VectorTarget target) {
  return ZMELT_FOR_TARGET(target, make_kernel)(plan);
}

double structure_factor(const Cell& cell, std::span<const double> position_A,
                        std::span<const order::WaveIndex> waves, VectorTarget target) {
  return ZMELT_FOR_TARGET(target, mean_structure_factor)(cell, position_A, waves);
}

}  // namespace zmelt::engine
#endif
