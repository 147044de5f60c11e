// Compiles the vector code for each instruction set, and picks one at run time.
#include "forces/tiles/vector_kernels.hpp"

#include "vector_target/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "forces/tiles/vector_kernels.cpp"
#include <hwy/foreach_target.h>

// This must follow foreach_target.h.
#include "forces/tiles/tile_kernel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

std::unique_ptr<ForceTerm> make_kernel(const VectorPlan& plan) {
  return std::make_unique<TileKernel>(plan);
}

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zmelt::forces {

std::unique_ptr<ForceTerm> make_vector_kernel(const VectorPlan& plan, VectorTarget target) {
  return ZMELT_FOR_TARGET(target, make_kernel)(plan);
}

}  // namespace zmelt::forces
#endif
