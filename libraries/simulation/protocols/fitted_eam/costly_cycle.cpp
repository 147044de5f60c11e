#include "fitted_eam/costly_cycle.hpp"

#include <cmath>

#include "protocols/record.hpp"
#include "random/random_stream.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::fitted_eam {
namespace {

using switching::Fault;

/// In thermal times.
constexpr double damping_time = 0.15;

/// Langevin dynamics with the energy (1 − λ)·U_fit + λ·U_costly, by Leimkuhler and Matthews's
/// BAOAB. Each system only evaluates cells, so the two need not share an engine.
class MixedDynamics {
 public:
  MixedDynamics(const protocols::Material& material, const protocols::CellPlan& plan, Snapshot cell,
                Evaluator& fit, Evaluator& costly, numerics::RandomStream random)
      : cell_(std::move(cell)),
        fit_(fit),
        costly_(costly),
        random_(random),
        timestep_ps_(material.system->timestep_ps()),
        kept_(std::exp(-timestep_ps_ / (damping_time * material.thermal_time_ps(plan)))),
        thermal_eV_(boltzmann_eV_per_K * plan.temperature_K) {
    for (std::size_t atom = 0; atom < cell_.positions_A.size(); ++atom) {
      masses_.push_back(eV_per_amu_A2_per_ps2 *
                        material.system->switching()->element_mass_amu(cell_.element_of(atom)));
      const double speed = std::sqrt(thermal_eV_ / masses_.back());
      velocities_.push_back(
          {speed * random_.normal(), speed * random_.normal(), speed * random_.normal()});
    }
    evaluate();
  }

  const Snapshot& cell() const { return cell_; }
  const CellEvaluation& costly() const { return exact_; }
  double difference_eV() const { return exact_.potential_energy_eV - rough_.potential_energy_eV; }

  void step(double lambda) {
    const double drawn = std::sqrt((1 - kept_ * kept_) * thermal_eV_);
    double kinetic_eV = 0;
    for (std::size_t atom = 0; atom < masses_.size(); ++atom) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        double& velocity = velocities_[atom][axis];
        velocity += timestep_ps_ / masses_[atom] *
                    std::lerp(rough_.forces_eV_per_A[atom][axis],
                              exact_.forces_eV_per_A[atom][axis], lambda);
        const double before = velocity;
        velocity = kept_ * velocity + drawn / std::sqrt(masses_[atom]) * random_.normal();
        cell_.positions_A[atom][axis] += timestep_ps_ * (before + velocity) / 2;
        kinetic_eV += masses_[atom] * velocity * velocity / 2;
      }
    }
    if (!(kinetic_eV < 7.5 * thermal_eV_ * static_cast<double>(masses_.size()))) {
      throw Error("the atoms are five times as hot as the thermostat; shorten the timestep");
    }
    evaluate();
  }

 private:
  void evaluate() {
    rough_ = fit_(cell_);
    exact_ = costly_(cell_);
  }

  Snapshot cell_;
  Evaluator& fit_;
  Evaluator& costly_;
  numerics::RandomStream random_;
  double timestep_ps_;
  /// The share of a velocity that the friction leaves in one step.
  double kept_;
  double thermal_eV_;
  /// In eV·ps²/Å², and in Å/ps.
  std::vector<double> masses_;
  std::vector<Vector3> velocities_;
  CellEvaluation rough_;
  CellEvaluation exact_;
};

}  // namespace

CostlyCycleResult CostlyCycleTask::run(const protocols::Material& material,
                                       RunControl& control) const {
  const Value task = protocols::value_of(*this);
  Result result;
  std::vector<Snapshot> cells = sample_cells(material, start, cell, samples, task, control, result);
  result.fault = fault_in(cells, start, material.unit, cell);
  if (result.fault != Fault::none) {
    return result;
  }
  const double atoms = material.unit.atoms(cell.repeats);
  result.energy_difference_eV = result.pressure_difference_GPa = 0;
  const auto add_to_means = [&](const CellEvaluation& now, double weight) {
    result.energy_difference_eV += weight * now.potential_energy_eV / atoms;
    result.pressure_difference_GPa += weight * protocols::mean_pressure_GPa(now);
  };
  Evaluator fit(*material.system, cells[0], control);
  for (const Snapshot& each : cells) {
    add_to_means(fit(each), -1.0 / samples);
  }

  Evaluator costly(*material.costly_system, cells[0], control);
  MixedDynamics dynamics(material, cell, cells.back(), fit, costly,
                         {material.seed, protocols::stream_of(task, 1)});
  const auto steps_in = [&](double time) {
    return std::ceil(time * material.thermal_time_ps(cell) / material.system->timestep_ps());
  };
  // Returns ∫(U_costly − U_fit)dλ from 0 to 1, for one atom.
  const auto follow = [&](double from, double to) {
    const double steps = steps_in(duration);
    double integral_eV = 0;
    for (int step = 0; step < steps; ++step) {
      const double before_eV = dynamics.difference_eV();
      dynamics.step(std::lerp(from, to, step / steps));
      integral_eV += (before_eV + dynamics.difference_eV()) / (2 * steps * atoms);
      if (step == static_cast<int>(steps / 2) || step + 1 == steps) {
        cells.push_back(dynamics.cell());
      }
    }
    return integral_eV;
  };
  cells.clear();
  result.forward_eV = follow(0, 1);
  const double rest_steps = steps_in(rest_duration());
  for (int step = 0; step < rest_steps; ++step) {
    dynamics.step(1);
    add_to_means(dynamics.costly(), 1 / rest_steps);
  }
  cells.push_back(dynamics.cell());
  result.backward_eV = follow(1, 0);
  result.fault = fault_in(cells, start, material.unit, cell);
  result.evaluations = costly.evaluations();
  return result;
}

}  // namespace zmelt::fitted_eam
