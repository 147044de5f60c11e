#include "forces/springs.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace zmelt::forces {
namespace {

class Springs final : public ForceTerm {
 public:
  Springs(const Cell& cell, double spring_eV_per_A2)
      : cell_(cell), spring_eV_per_A2_(spring_eV_per_A2) {}

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    std::ranges::transform(motion.position_A, motion.origin_A, out.begin(), std::minus());
    double squares_A2 = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::span<double> shifts_A = out.subspan(axis * cell_.stride(), cell_.atoms);
      const double mean_A =
          std::reduce(shifts_A.begin(), shifts_A.end()) / static_cast<double>(cell_.atoms);
      for (double& each : shifts_A) {
        squares_A2 += (each - mean_A) * (each - mean_A);
        each = -scale * spring_eV_per_A2_ * (each - mean_A);
      }
    }
    if (energies != nullptr) {
      *energies = {spring_eV_per_A2_ * squares_A2 / 2};
    }
  }

  void follow_box(const Box& /*box*/) override {}

 private:
  Cell cell_;
  double spring_eV_per_A2_;
};

}  // namespace

std::unique_ptr<ForceTerm> make_springs(const Cell& cell, double spring_eV_per_A2) {
  return std::make_unique<Springs>(cell, spring_eV_per_A2);
}

}  // namespace zmelt::forces
