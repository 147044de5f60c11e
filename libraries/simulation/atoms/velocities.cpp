#include "atoms/velocities.hpp"

#include <bit>
#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "atoms/vectors.hpp"
#include "random/philox.hpp"

namespace zmelt::atoms {
namespace {

/// The random words of one run. Stored runs depend on their order: blocks are counted in the top
/// half of the counter's last word, and each is used from its end.
struct RunStream {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }

  result_type operator()() {
    if (drawn % 4 == 0) {
      counter[3] = (drawn / 4) << 32;
      block = numerics::philox(counter, key);
    }
    return block[3 - drawn++ % 4];
  }

  numerics::PhiloxBlock counter;
  numerics::PhiloxKey key;
  numerics::PhiloxBlock block = {};
  std::uint64_t drawn = 0;
};

}  // namespace

Setting velocities_setting() {
  return setting::choice("velocities", "How starting velocities are drawn.",
                         {"gaussian", "equal-speed"})
      .by_default("gaussian");
}

Velocities velocities_of(const Settings& system) {
  return system.text("velocities") == "gaussian" ? Velocities::gaussian : Velocities::equal_speed;
}

std::vector<Vector3> draw_velocities(std::span<const double> masses_amu, Velocities kind,
                                     double temperature_K, std::uint64_t seed,
                                     std::uint64_t index) {
  constexpr std::uint64_t purpose = 0x76656c6f63697479;  // "velocity"
  RunStream random{{std::bit_cast<std::uint64_t>(temperature_K), index}, {seed, purpose}};
  boost::random::normal_distribution<double> normal;
  const std::size_t atoms = masses_amu.size();
  // In units of the first atom's mass.
  const auto mass = [&](std::size_t atom) { return masses_amu[atom] / masses_amu[0]; };
  double total_mass = 0;
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    total_mass += mass(atom);
  }
  std::vector<Vector3> velocities(atoms);
  Vector3 mean = {};
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    Vector3& velocity = velocities[atom] = {normal(random), normal(random), normal(random)};
    const double divisor =
        std::sqrt(mass(atom) * (kind == Velocities::equal_speed ? dot(velocity, velocity) : 1));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      velocity[axis] /= divisor;
      mean[axis] += mass(atom) * velocity[axis] / total_mass;
    }
  }
  double sum_of_squares = 0;
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    velocities[atom] = difference(velocities[atom], mean);
    sum_of_squares += mass(atom) * dot(velocities[atom], velocities[atom]);
  }
  const double wanted = 3 * static_cast<double>(atoms) * boltzmann_eV_per_K * temperature_K /
                        (masses_amu[0] * eV_per_amu_A2_per_ps2);
  const double scale = wanted == 0 ? 0 : std::sqrt(wanted / sum_of_squares);
  for (Vector3& velocity : velocities) {
    velocity = {scale * velocity[0], scale * velocity[1], scale * velocity[2]};
  }
  return velocities;
}

}  // namespace zmelt::atoms
