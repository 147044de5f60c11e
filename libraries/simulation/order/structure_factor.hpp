// The structure factor of a whole cell, in vector code, since every sample of a run has one.
#pragma once

#include <span>

#include "atoms/box.hpp"
#include "order/bragg_vectors.hpp"
#include "vector_target/vector_target.hpp"

namespace zmelt::order {

/// |ρ_k|²/N², averaged over the wave vectors. The atoms come as all x, all y and all z.
double structure_factor(const atoms::Box& box,
                        const std::array<std::span<const double>, 3>& coordinates_A,
                        std::span<const WaveIndex> waves, VectorTarget target);

}  // namespace zmelt::order
