// A run's starting velocities.
#pragma once

#include <cstdint>
#include <vector>

#include "zmelt/coupling.hpp"

namespace zmelt::engine {

enum class Velocities { gaussian, equal_speed };

/// In Å/ps, with no total momentum and exactly the temperature asked for. The random stream is
/// keyed by the seed, the temperature and the index, so runs are independent of one another.
std::vector<Vector3> draw_velocities(std::size_t atoms, double mass_amu, Velocities kind,
                                     double temperature_K, std::uint64_t seed, std::uint64_t index);

}  // namespace zmelt::engine
