#include "engine/velocities.hpp"

#include <Random123/philox.h>

#include <Random123/MicroURNG.hpp>
#include <bit>
#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "engine/cell.hpp"

namespace zmelt::engine {

std::vector<Vector3> draw_velocities(std::size_t atoms, double mass_amu, Velocities kind,
                                     double temperature_K, std::uint64_t seed,
                                     std::uint64_t index) {
  constexpr std::uint64_t purpose = 0x76656c6f63697479;  // "velocity"
  r123::MicroURNG<r123::Philox4x64> random({{std::bit_cast<std::uint64_t>(temperature_K), index}},
                                           {{seed, purpose}});
  boost::random::normal_distribution<double> normal;
  std::vector<Vector3> velocities(atoms);
  Vector3 mean = {};
  for (Vector3& velocity : velocities) {
    velocity = {normal(random), normal(random), normal(random)};
    const double divisor = kind == Velocities::equal_speed ? std::sqrt(dot(velocity, velocity)) : 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      velocity[axis] /= divisor;
      mean[axis] += velocity[axis] / static_cast<double>(atoms);
    }
  }
  double sum_of_squares = 0;
  for (Vector3& velocity : velocities) {
    velocity = difference(velocity, mean);
    sum_of_squares += dot(velocity, velocity);
  }
  const double wanted = 3 * static_cast<double>(atoms) * boltzmann_eV_per_K * temperature_K /
                        (mass_amu * eV_per_amu_A2_per_ps2);
  const double scale = wanted == 0 ? 0 : std::sqrt(wanted / sum_of_squares);
  for (Vector3& velocity : velocities) {
    velocity = {scale * velocity[0], scale * velocity[1], scale * velocity[2]};
  }
  return velocities;
}

}  // namespace zmelt::engine
