// A run's starting velocities.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "zmelt/coupling.hpp"

namespace zmelt::atoms {

/// With `equal_speed`, atoms of different masses get the same kinetic energy.
enum class Velocities { gaussian, equal_speed };

/// A system's setting "velocities", and its value.
Setting velocities_setting();
Velocities velocities_of(const Settings& system);

/// For atoms of these masses, in Å/ps, with no total momentum and exactly the temperature asked
/// for. The random stream is keyed by the seed, the temperature and the index, so runs are
/// independent of one another.
std::vector<Vector3> draw_velocities(std::span<const double> masses_amu, Velocities kind,
                                     double temperature_K, std::uint64_t seed, std::uint64_t index);

}  // namespace zmelt::atoms
