#include "engine/dynamics.hpp"

#include <algorithm>
#include <numeric>

#include "zmelt/coupling.hpp"

namespace zmelt::engine {
namespace {

class Dynamics final : public Simulation {
 public:
  Dynamics(const Model& model, std::span<const Vector3> velocities)
      : model_(model), stepper_(model, false) {
    stepper_.set_velocities(velocities);
    stepper_.restart();
    first_kinetic_eV_ = stepper_.kinetic_eV();
    first_energy_eV_ = stepper_.shifted_energy_eV(first_kinetic_eV_);
  }

  void advance(std::int64_t steps) override { stepper_.advance(steps); }

  Sample sample() override {
    const Cell& cell = model_.cell;
    const Energies& energies = stepper_.energies();
    const double kinetic = stepper_.kinetic_eV();
    stepper_.check_drift(stepper_.shifted_energy_eV(kinetic), first_energy_eV_,
                         std::max(first_kinetic_eV_, kinetic));
    const auto atoms = static_cast<double>(cell.atoms);
    const std::span<const double> position = stepper_.state().position();
    const double squares = std::transform_reduce(
        position.begin(), position.end(), stepper_.state().origin().data(), 0.0, std::plus(),
        [](double x, double x0) { return (x - x0) * (x - x0); });
    return {2 * kinetic / (3 * atoms * boltzmann_eV_per_K),
            energies.potential_eV,
            energies.potential_eV + kinetic,
            (2 * kinetic + energies.virial_eV) / (3 * cell.volume_A3()) * GPa_per_eV_per_A3,
            structure_factor(cell, position, model_.waves, model_.target),
            squares / (atoms * cell.spacing_A * cell.spacing_A)};
  }

  Snapshot snapshot() override { return stepper_.snapshot(); }
  std::string save() const override { return stepper_.state().save(); }

  void restore(std::string_view bytes) override {
    stepper_.state().restore(bytes);
    stepper_.evaluate();
  }

 private:
  const Model& model_;
  Stepper stepper_;
  double first_kinetic_eV_ = 0;
  double first_energy_eV_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> start_dynamics(const Model& model,
                                           std::span<const Vector3> velocities) {
  return std::make_unique<Dynamics>(model, velocities);
}

}  // namespace zmelt::engine
