// The wave vectors at which a crystal's structure factor measures its order.
#pragma once

#include <array>
#include <vector>

#include "crystal/crystal.hpp"

namespace zmelt::order {

/// The wave vector 2π (h/Lx, k/Ly, l/Lz).
using WaveIndex = std::array<int, 3>;

/// The shortest Bragg vectors of the cell, found from its atoms: one of each ± pair, whole shells,
/// at least 6 and at most 16 (for fcc, {111} and {200}). Empty if the cell is not crystalline.
std::vector<WaveIndex> bragg_vectors(const crystal::Crystal& crystal);

}  // namespace zmelt::order
