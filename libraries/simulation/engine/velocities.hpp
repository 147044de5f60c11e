// A run's starting velocities.
#pragma once

#include <cstdint>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::engine {

/// 1 amu·Å²/ps², from CODATA 2018.
inline constexpr double eV_per_amu_A2_per_ps2 = 1.66053906660e-23 / 1.602176634e-19;

enum class Velocities { gaussian, equal_speed };

/// In Å/ps, with no total momentum and exactly the temperature asked for. The random stream is
/// keyed by the seed, the temperature and the index, so runs are independent of one another.
std::vector<Vector3> draw_velocities(std::size_t atoms, double mass_amu, Velocities kind,
                                     double temperature_K, std::uint64_t seed, std::uint64_t index);

}  // namespace zmelt::engine
