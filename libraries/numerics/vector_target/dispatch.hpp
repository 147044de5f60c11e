// For a source file that Highway compiles once for each instruction set. Include it before any of
// Highway's headers.
#pragma once

#include "vector_target/vector_target.hpp"

// The portable target is Highway's emulation of four lanes. Highway distrusts it under GCC 12.2;
// the tests check the operations that we use against plain code.
#define HWY_BROKEN_EMU128 0
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)

/// The version of a function that was compiled for this VectorTarget.
#if defined(__x86_64__)
#define ZMELT_FOR_TARGET(target, function)              \
  ((target) == VectorTarget::avx512 ? &N_AVX3::function \
   : (target) == VectorTarget::avx2 ? &N_AVX2::function \
                                    : &HWY_STATIC_DISPATCH(function))
#else
#define ZMELT_FOR_TARGET(target, function) \
  (static_cast<void>(target), HWY_STATIC_DISPATCH(function))
#endif
