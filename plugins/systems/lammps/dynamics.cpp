#include "dynamics.hpp"

#include <algorithm>
#include <cmath>

#include "engine/vector_kernels.hpp"

namespace zmelt::lammps {
namespace {

class Dynamics final : public Stepping<Simulation> {
 public:
  Dynamics(const Model& model, const StartingCell& cell, std::span<const Vector3> velocities)
      : Stepping(model, cell.atoms, "fix move all nve\n", keywords), cell_(cell) {
    instance_.set_velocities(velocities);
    instance_.set_up();
    first_ = instance_.quantities();
    origins_A_ = instance_.positions().positions_A;
  }

  void advance(std::int64_t steps) override {
    positions_A_.clear();
    instance_.advance(steps);
  }

  Sample sample() override {
    const std::vector<double>& now = instance_.quantities();
    instance_.check_drift(now[kinetic] + now[potential], first_[kinetic] + first_[potential],
                          std::max(first_[kinetic], now[kinetic]));
    measure();
    double highest_order = missing;
    for (const SublatticeSample& each : sublattices_) {
      highest_order = std::fmax(highest_order, each.order);
    }
    return {2 * now[kinetic] / (3 * static_cast<double>(origins_A_.size()) * boltzmann_eV_per_K),
            now[potential],
            now[potential] + now[kinetic],
            now[pressure] * GPa_per_bar,
            highest_order,
            measured({"", {true}, {}}).displacement};
  }

  std::vector<SublatticeSample> sample_sublattices() override {
    measure();
    return cell_.atoms.elements.empty() ? std::vector<SublatticeSample>() : sublattices_;
  }

 private:
  enum Quantity { kinetic, potential, pressure };
  static constexpr std::array keywords = {"ke", "pe", "press"};

  /// Once for each step at which a sample is taken.
  void measure() {
    if (positions_A_.empty()) {
      positions_A_ = instance_.positions().positions_A;
      sublattices_.clear();
      for (const order::Sublattice& sublattice : cell_.sublattices) {
        sublattices_.push_back(measured(sublattice));
      }
    }
  }

  SublatticeSample measured(const order::Sublattice& sublattice) const {
    std::vector<Vector3> own_A;
    double squares_A2 = 0;
    for (std::size_t atom = 0; atom < positions_A_.size(); ++atom) {
      if (sublattice.has(atom)) {
        own_A.push_back(positions_A_[atom]);
        const Vector3 shift_A = engine::difference(positions_A_[atom], origins_A_[atom]);
        squares_A2 += engine::dot(shift_A, shift_A);
      }
    }
    const engine::Cell cell{cell_.atoms.box_A, own_A.size()};
    std::vector<double> components(3 * cell.stride());
    for (std::size_t i = 0; i < 3 * own_A.size(); ++i) {
      components[i % 3 * cell.stride() + i / 3] = own_A[i / 3][i % 3];
    }
    return {sublattice.element, own_A.size(),
            sublattice.waves.empty()
                ? missing
                : engine::structure_factor(cell, components, sublattice.waves, target_),
            squares_A2 / (static_cast<double>(own_A.size()) * cell_.spacing_A * cell_.spacing_A)};
  }

  const StartingCell& cell_;
  VectorTarget target_ = chosen_vector_target();
  std::vector<double> first_;
  std::vector<Vector3> origins_A_;
  /// Empty until they are needed after a step.
  std::vector<Vector3> positions_A_;
  std::vector<SublatticeSample> sublattices_;
};

}  // namespace

std::unique_ptr<Simulation> start_dynamics(const Model& model, const StartingCell& cell,
                                           std::span<const Vector3> velocities_A_per_ps) {
  return std::make_unique<Dynamics>(model, cell, velocities_A_per_ps);
}

}  // namespace zmelt::lammps
