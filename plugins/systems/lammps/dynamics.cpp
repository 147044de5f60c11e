#include "dynamics.hpp"

#include <algorithm>
#include <optional>

namespace zmelt::lammps {
namespace {

class Dynamics final : public Stepping<Simulation> {
 public:
  Dynamics(const Model& model, const StartingCell& cell, std::span<const Vector3> velocities)
      : Stepping(model, cell.atoms, "fix move all nve\n", keywords), cell_(cell) {
    instance_.set_velocities(velocities);
    instance_.set_up();
    first_ = instance_.quantities();
    origins_A_ = instance_.positions_A();
  }

  void advance(std::int64_t steps) override {
    order_.reset();
    instance_.advance(steps);
  }

  Sample sample() override {
    const std::vector<double>& now = instance_.quantities();
    instance_.check_drift(now[kinetic] + now[potential], first_[kinetic] + first_[potential],
                          std::max(first_[kinetic], now[kinetic]));
    return {2 * now[kinetic] / (3 * static_cast<double>(origins_A_.size()) * boltzmann_eV_per_K),
            now[potential],
            now[potential] + now[kinetic],
            now[pressure] * GPa_per_bar,
            measured().order,
            measured().displacement};
  }

  std::vector<SublatticeSample> sample_sublattices() override {
    return cell_.atoms.elements.empty() ? std::vector<SublatticeSample>() : measured().sublattices;
  }

 private:
  enum Quantity { kinetic, potential, pressure };
  static constexpr std::array keywords = {"ke", "pe", "press"};

  /// Once for each step at which a sample is taken.
  const order::CellOrder& measured() {
    if (!order_) {
      order_ = order::measure_order(cell_.order, instance_.positions_A(), origins_A_, target_);
    }
    return *order_;
  }

  const StartingCell& cell_;
  VectorTarget target_ = chosen_vector_target();
  std::vector<double> first_;
  std::vector<Vector3> origins_A_;
  std::optional<order::CellOrder> order_;
};

}  // namespace

std::unique_ptr<Simulation> start_dynamics(const Model& model, const StartingCell& cell,
                                           std::span<const Vector3> velocities_A_per_ps) {
  return std::make_unique<Dynamics>(model, cell, velocities_A_per_ps);
}

}  // namespace zmelt::lammps
