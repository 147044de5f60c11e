#include "forces/force_sum.hpp"

#include <cmath>
#include <numeric>

#include "bytes/bytes.hpp"
#include "dynamics/stepper.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

/// A term that the engine does not know: a spring from each atom to the origin.
class Springs final : public forces::ForceTerm {
 public:
  Springs(double stiffness, int& calls) : stiffness_eV_per_A2_(stiffness), calls_(calls) {}

  void forces(const forces::Kinematics& motion, double scale, std::span<double> out,
              forces::Energies* energies) override {
    ++calls_;
    const std::span<const double> x = motion.position_A;
    std::ranges::transform(x, out.begin(),
                           [&](double each) { return -scale * stiffness_eV_per_A2_ * each; });
    if (energies != nullptr) {
      energies->potential_eV =
          stiffness_eV_per_A2_ * std::inner_product(x.begin(), x.end(), x.begin(), 0.0) / 2;
    }
  }
  void follow_box(const atoms::Box& /*box*/) override {}

 private:
  double stiffness_eV_per_A2_;
  int& calls_;
};

TEST_CASE("Weighted springs swing with the frequency of their sum, also if one acts in impulses") {
  const auto [weight, impulse_weight, calls] =
      GENERATE(table<double, double, int>({{0.5, 0, 1001}, {0, 0.5, 251}, {0, 0, 0}}));
  const double first_weight = GENERATE(1.0, 0.25);
  std::array<int, 2> made = {};
  const dynamics::Model model{
      {{"X", 10}},
      nullptr,
      0,
      create<Integrator>(R"({"plugin": "velocity-verlet", "timestep_fs": 0.1})")};
  const dynamics::StartingCell start{
      {Vector3{9, 9, 9}, 1},
      {{1, 0, 0}},
      {0},
      {0},
      [&, weight = weight, impulses = impulse_weight] {
        std::vector<forces::WeightedTerm> terms;
        terms.push_back({std::make_unique<Springs>(4, made[0]), first_weight});
        terms.push_back({std::make_unique<Springs>(6, made[1]), weight, impulses});
        return forces::ForceSum(std::move(terms), 4);
      }};
  dynamics::Stepper stepper(model, start, false);
  stepper.restart();
  stepper.advance(1000);
  const double stiffness = 4 * first_weight + 6 * (weight + impulse_weight);
  const double x_A = std::cos(std::sqrt(stiffness / (10 * eV_per_amu_A2_per_ps2)) * 0.1);
  const Snapshot last = stepper.snapshot();
  CHECK(last.positions_A[0][0] == Approx(x_A).margin(1e-3));
  CHECK(last.forces_eV_per_A[0][0] == Approx(-stiffness * last.positions_A[0][0]));
  CHECK(stepper.shifted_energy_eV(stepper.kinetic_eV()) == Approx(stiffness / 2).epsilon(1e-3));
  CHECK(made == std::array{1001, calls});
}

TEST_CASE("Values come back from their bytes, and bytes of any other length are refused") {
  const std::vector<std::string> words = {"", std::string("a\0b", 3)};
  const std::vector<bool> marks = {true, false, true};
  const std::string whole = bytes::encode(1.5, words, marks, std::vector{Vector3{1, 2, 3}});
  double number = 0;
  std::vector<std::string> same_words;
  std::vector<bool> same_marks;
  std::array<Vector3, 2> room = {};
  const auto decode = [&](std::string_view saved, std::size_t vectors = 1) {
    bytes::decode_into(saved, number, same_words, same_marks, std::span(room.data(), vectors));
  };
  decode(whole);
  CHECK((number == 1.5 && same_words == words && same_marks == marks && room[0][2] == 3));
  for (std::size_t size = 0; size < whole.size(); ++size) {
    CHECK_THROWS_AS(decode(whole.substr(0, size)), Error);
  }
  CHECK_THROWS_AS(decode(whole + "x"), Error);
  CHECK_THROWS_AS(decode(whole, 2), Error);
}

}  // namespace
}  // namespace zmelt::test
