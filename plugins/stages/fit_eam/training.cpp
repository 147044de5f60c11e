#include "training.hpp"

#include <cmath>

#include "atoms/box.hpp"
#include "atoms/near_pairs.hpp"
#include "atoms/vectors.hpp"
#include "protocols/record.hpp"
#include "protocols/scales.hpp"
#include "random/random_stream.hpp"

namespace zmelt::fit_eam {
namespace {

TrainingCell evaluated(const Snapshot& cell, double temperature_K, fitted_eam::Evaluator& costly) {
  CellEvaluation found = costly(cell);
  return {temperature_K,
          cell.box_A,
          cell.positions_A,
          found.potential_energy_eV,
          std::move(found.forces_eV_per_A),
          {found.pressure_GPa[0], found.pressure_GPa[1], found.pressure_GPa[2]}};
}

double shortest_bond_A(const Snapshot& cell, double volume_A3) {
  // The densest packing has 1.12.
  double shortest_A = 1.2 * std::cbrt(volume_A3);
  std::vector<atoms::NearPair> pairs;
  atoms::find_near_pairs(cell.positions_A, cell.box_A, shortest_A, pairs);
  for (const atoms::NearPair& pair : pairs) {
    shortest_A = std::min(shortest_A, std::sqrt(atoms::dot(pair.separation, pair.separation)));
  }
  return shortest_A;
}

/// Each atom goes to a point in a ball. Unlike a Gaussian, that cannot bring two atoms close enough
/// to find a hole in a learned potential.
Snapshot rattled(Snapshot cell, double radius_A, numerics::RandomStream& random) {
  for (Vector3& position_A : cell.positions_A) {
    const Vector3 way = {random.normal(), random.normal(), random.normal()};
    const double length_A = radius_A * std::cbrt(random.uniform());
    position_A = atoms::difference(position_A,
                                   atoms::scaled(way, length_A / std::sqrt(atoms::dot(way, way))));
  }
  return cell;
}

/// An atom of charge q that moves by u makes a dipole. In a long periodic box of volume V, its
/// field far away is q·u/ε₀V.
double charge_e(Snapshot cell, fitted_eam::Evaluator& costly) {
  constexpr double shift_A = 0.1;
  constexpr double inverse_permittivity_eV_A = 180.951;
  const CellEvaluation before = costly(cell);
  cell.positions_A[0][2] += shift_A;
  const CellEvaluation after = costly(cell);
  double force_eV_per_A = 0;
  double count = 0;
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    const double way = (cell.positions_A[atom][2] - cell.positions_A[0][2]) / cell.box_A[2];
    if (cell.element_of(atom) == cell.element_of(0) && std::abs(std::remainder(way, 1)) > 0.35) {
      force_eV_per_A += after.forces_eV_per_A[atom][2] - before.forces_eV_per_A[atom][2];
      ++count;
    }
  }
  return std::sqrt(std::abs(force_eV_per_A) / std::max(count, 1.0) *
                   atoms::Box(cell.box_A).volume_A3() / (inverse_permittivity_eV_A * shift_A));
}

}  // namespace

double TrainingCell::rms_force_eV_per_A() const {
  double squares = 0;
  for (const Vector3& force : forces_eV_per_A) {
    squares += atoms::dot(force, force);
  }
  return std::sqrt(squares / (3 * static_cast<double>(forces_eV_per_A.size())));
}

RattleResult RattleTask::run(const protocols::Material& material, RunControl& control) const {
  const protocols::UnitCell& unit = material.unit;
  fitted_eam::Evaluator costly(*material.system, unit.repeated(repeats, unit.edges_A), control);
  const protocols::RestingCrystal resting =
      protocols::rest_at(pressure_GPa, unit, repeats, std::ref(costly));
  Result result;
  result.volume_A3 = unit.volume_per_atom_A3(resting.edges_A);
  result.bond_A = shortest_bond_A(unit.repeated(repeats, resting.edges_A), result.volume_A3);
  result.bulk_modulus_GPa = resting.bulk_modulus_GPa;
  const double rough_K =
      protocols::rough_melting_temperature_K(resting.bulk_modulus_GPa, result.volume_A3);
  numerics::RandomStream random(material.seed, protocols::stream_of(protocols::value_of(*this)));
  // The volume over that at rest, and the ball's radius in bonds.
  for (const auto& [growth, radius] :
       {std::pair(0.95, 0.06), {1.0, 0.03}, {1.0, 0.12}, {1.06, 0.16}, {1.13, 0.18}, {1.22, 0.2}}) {
    const Snapshot ideal =
        unit.repeated(repeats, unit.with_volume(unit.edges_A, growth * result.volume_A3));
    result.cells.push_back(
        evaluated(rattled(ideal, radius * result.bond_A, random), rough_K, costly));
  }
  result.evaluations = costly.evaluations();
  // Only a compound can have ions.
  if (std::ranges::count(unit.elements, unit.elements[0]) < std::ssize(unit.elements)) {
    const protocols::Repeats rod = unit.repeats_for(200, 8);
    result.charge_e = charge_e(unit.repeated(rod, resting.edges_A), costly);
    result.evaluations += 2 * unit.atoms(rod) / unit.atoms(repeats);
  }
  return result;
}

TrainingResult TrainingTask::run(const protocols::Material& material, RunControl& control) const {
  Result result;
  fitted_eam::Evaluator costly(*material.costly_system,
                               material.unit.repeated(plans.at(0).repeats, plans[0].edges_A),
                               control);
  for (const protocols::CellPlan& plan : plans) {
    const Value stream = Value::List{protocols::value_of(*this), protocols::value_of(plan)};
    for (const Snapshot& cell :
         fitted_eam::sample_cells(material, start, plan, samples, stream, control, result)) {
      result.cells.push_back(evaluated(cell, plan.temperature_K, costly));
    }
  }
  result.evaluations = costly.evaluations();
  return result;
}

}  // namespace zmelt::fit_eam
