#include "dynamics/dynamics.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "dynamics/stepper.hpp"
#include "order/structure_factor.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {
namespace {

class Dynamics final : public Simulation {
 public:
  Dynamics(const Model& model, const StartingCell& start, std::span<const Vector3> velocities,
           const order::StartingOrder& order, VectorTarget target)
      : stepper_(model, start, false), start_(start), starting_order_(order), target_(target) {
    stepper_.set_velocities(velocities);
    stepper_.restart();
    first_kinetic_eV_ = stepper_.kinetic_eV();
    first_energy_eV_ = stepper_.shifted_energy_eV(first_kinetic_eV_);
  }

  void advance(std::int64_t steps) override {
    order_.reset();
    stepper_.advance(steps);
  }

  Sample sample() override {
    const forces::Cell& cell = stepper_.cell();
    const forces::Energies& energies = stepper_.energies();
    const double kinetic = stepper_.kinetic_eV();
    stepper_.check_drift(stepper_.shifted_energy_eV(kinetic), first_energy_eV_,
                         std::max(first_kinetic_eV_, kinetic));
    const auto atoms = static_cast<double>(cell.atoms);
    return {2 * kinetic / (3 * atoms * boltzmann_eV_per_K),
            energies.potential_eV,
            energies.potential_eV + kinetic,
            (2 * kinetic + energies.virial_eV) / (3 * cell.box.volume_A3()) * GPa_per_eV_per_A3,
            measured().order,
            measured().displacement};
  }

  std::vector<SublatticeSample> sample_sublattices() override { return measured().sublattices; }
  Snapshot snapshot() override { return stepper_.snapshot(); }
  std::string save() const override { return stepper_.state().save(); }

  void restore(std::string_view bytes) override {
    order_.reset();
    stepper_.restore(bytes);
    stepper_.evaluate();
  }

 private:
  bool is_pure() const { return stepper_.model().elements.size() == 1; }

  /// Once for each step at which a sample is taken.
  const order::CellOrder& measured() {
    if (!order_) {
      order_ = is_pure() ? measure_in_slots()
                         : order::measure_order(starting_order_, stepper_.positions_A(),
                                                start_.positions_A, target_);
    }
    return *order_;
  }

  /// With one element, the atoms need not be sorted or copied.
  order::CellOrder measure_in_slots() const {
    const forces::Cell& cell = stepper_.cell();
    const State& state = stepper_.state();
    const std::span<double> position = state.position();
    const double squares =
        std::transform_reduce(position.begin(), position.end(), state.origin().data(), 0.0,
                              std::plus(), [](double x, double x0) { return (x - x0) * (x - x0); });
    return {starting_order_.sublattices.empty()
                ? missing
                : order::structure_factor(cell.box,
                                          {state.along(position, 0), state.along(position, 1),
                                           state.along(position, 2)},
                                          starting_order_.sublattices[0].waves, target_),
            squares / (static_cast<double>(cell.atoms) * cell.spacing_A * cell.spacing_A)};
  }

  Stepper stepper_;
  const StartingCell& start_;
  const order::StartingOrder& starting_order_;
  std::optional<order::CellOrder> order_;
  VectorTarget target_;
  double first_kinetic_eV_ = 0;
  double first_energy_eV_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> start_dynamics(const Model& model, const StartingCell& start,
                                           std::span<const Vector3> velocities,
                                           const order::StartingOrder& order, VectorTarget target) {
  return std::make_unique<Dynamics>(model, start, velocities, order, target);
}

}  // namespace zmelt::dynamics
