#include <cmath>
#include <numeric>

#include "atoms/vectors.hpp"
#include "atoms/velocities.hpp"
#include "random/random_stream.hpp"
#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

double mean_energy_over_a_picosecond(Simulation& run) {
  double sum = 0;
  for (int sample = 0; sample < 50; ++sample) {
    run.advance(40);
    sum += run.sample().total_energy_eV;
  }
  return sum / 50;
}

// Stored runs depend on these numbers. They are from Random123's Philox and Boost 1.74.
TEST_CASE("The random streams are the same with every compiler and library") {
  numerics::RandomStream random(7, 3);
  CHECK(random() == 11608325509674557359U);
  for (int skipped = 0; skipped < 3; ++skipped) {
    random();
  }
  CHECK(random() == 8893702929424106994U);
  CHECK(random.uniform() == 0.72413557262484418);
  CHECK(random.normal() == Approx(-0.06416989930749302).epsilon(1e-14));
  CHECK(random.gamma(0.4) == Approx(0.55999827779435141).epsilon(1e-14));
  const std::vector<Vector3> velocities =
      atoms::draw_velocities(std::vector(500, 40.0), atoms::Velocities::gaussian, 13000, 5, 9);
  CHECK(velocities[0][0] == Approx(-5.6363993260698475).epsilon(1e-14));
  CHECK(velocities[499][2] == Approx(-10.635050086199273).epsilon(1e-14));
}

TEST_CASE("The paper's system keeps its energy to 1e-4 over 50 ps", "[long]") {
  const double initial_temperature_K = GENERATE(12000, 13300);
  const auto system = create<System>(argon_system(5));
  const auto run = system->start(initial_temperature_K, 1, 0);
  run->advance(2000);
  const double second = mean_energy_over_a_picosecond(*run);
  run->advance(94000);
  CHECK(std::abs(mean_energy_over_a_picosecond(*run) / second - 1) < 1e-4);
}

TEST_CASE("Both integrators are of second order in the timestep") {
  const std::string integrator = GENERATE("beeman", "velocity-verlet");
  // Halving the step cuts the difference between successive solutions by four.
  std::vector<Snapshot> frames;
  std::vector<double> temperatures_K;
  for (const int halvings : {1, 2, 4}) {
    const auto system = create<System>(
        argon_system(2, 8.5, integrator, 1.0 / halvings, R"(, "precision": "double")"));
    const auto run = system->start(12000, 1, 0);
    run->advance(40L * halvings);
    frames.push_back(run->snapshot());
    temperatures_K.push_back(run->sample().temperature_K);
  }
  const auto distance = [&](std::size_t frame) {
    double squares = 0;
    for (std::size_t atom = 0; atom < frames[0].positions_A.size(); ++atom) {
      const Vector3 gap =
          atoms::difference(frames[frame].positions_A[atom], frames[frame + 1].positions_A[atom]);
      squares += atoms::dot(gap, gap);
    }
    return std::sqrt(squares);
  };
  CHECK(distance(0) / distance(1) == Approx(4).epsilon(0.05));
  CHECK((temperatures_K[0] - temperatures_K[1]) / (temperatures_K[1] - temperatures_K[2]) ==
        Approx(4).epsilon(0.15));
}

TEST_CASE("Starting velocities have no momentum and exactly the temperature asked for") {
  const auto kind = GENERATE(atoms::Velocities::gaussian, atoms::Velocities::equal_speed);
  const std::vector masses_amu(4000, 40.0);
  const std::vector<Vector3> velocities = atoms::draw_velocities(masses_amu, kind, 300, 7, 3);
  Vector3 sum = {};
  double second = 0;
  double fourth = 0;
  for (const Vector3& velocity : velocities) {
    sum = atoms::difference(sum, velocity);
    second += atoms::dot(velocity, velocity) / 4000;
    fourth += std::pow(atoms::dot(velocity, velocity), 2) / 4000;
  }
  CHECK(atoms::dot(sum, sum) < 1e-18);
  // 3RT/M in m²/s², and 1 Å/ps is 100 m/s.
  CHECK(second * 1e4 == Approx(3 * 8.314462618 * 300 / 0.040).epsilon(1e-8));
  CHECK(fourth / (second * second) ==
        Approx(kind == atoms::Velocities::gaussian ? 5.0 / 3 : 1).epsilon(0.03));
  CHECK(velocities != atoms::draw_velocities(masses_amu, kind, 300, 7, 4));
  CHECK(velocities != atoms::draw_velocities(masses_amu, kind, 300, 8, 3));
}

TEST_CASE("Light and heavy atoms start equally hot, and with no momentum between them") {
  std::vector masses_amu(6000, 200.0);
  std::fill_n(masses_amu.begin(), 3000, 2.0);
  const std::vector<Vector3> velocities = atoms::draw_velocities(
      masses_amu, GENERATE(atoms::Velocities::gaussian, atoms::Velocities::equal_speed), 300, 7, 3);
  std::array<double, 2> temperatures_K = {};
  double momentum = 0;
  for (std::size_t atom = 0; atom < 6000; ++atom) {
    momentum += masses_amu[atom] * velocities[atom][0];
    temperatures_K[atom / 3000] += masses_amu[atom] * eV_per_amu_A2_per_ps2 *
                                   atoms::dot(velocities[atom], velocities[atom]) /
                                   (3 * 3000 * boltzmann_eV_per_K);
  }
  CHECK(momentum == Approx(0).margin(1e-8));
  CHECK(temperatures_K[0] + temperatures_K[1] == Approx(600).epsilon(1e-12));
  CHECK(temperatures_K[0] == Approx(300).epsilon(0.04));
}

TEST_CASE("A restored run carries on bit for bit, and sampling changes nothing") {
  const auto system = create<System>(argon_system(GENERATE(3, 5)));
  const auto whole = system->start(15000, 1, 0);
  whole->advance(1500);
  const auto first_part = system->start(15000, 1, 0);
  for (int i = 0; i < 7; ++i) {
    first_part->advance(101);
    first_part->sample();
  }
  const auto second_part = system->start(15000, 1, 0);
  second_part->restore(first_part->save());
  second_part->advance(1500 - 707);
  CHECK((second_part->save() == whole->save()));
  CHECK_THROWS_AS(second_part->restore("nonsense"), Error);
}

}  // namespace
}  // namespace zmelt::test
