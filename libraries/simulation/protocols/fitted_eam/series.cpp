#include "fitted_eam/series.hpp"

#include "protocols/record.hpp"
#include "switching/faults.hpp"

namespace zmelt::fitted_eam {

using switching::Fault;

// Atoms may hop, since neither potential knows of sites.
Fault fault_in(std::span<const Snapshot> cells, protocols::Phase phase,
               const protocols::UnitCell& unit, const protocols::CellPlan& plan) {
  if (phase == protocols::Phase::crystal) {
    const Snapshot ideal = unit.repeated(plan.repeats, plan.edges_A);
    const bool is_kept = std::ranges::all_of(cells, [&](const Snapshot& cell) {
      return protocols::measure_order(unit, plan.repeats, ideal, cell).is_kept;
    });
    return is_kept ? Fault::none : Fault::crystal_changes;
  }
  if (switching::has_void(cells.back())) {
    return Fault::liquid_tears;
  }
  return switching::is_diffusing(unit, cells.last(std::min<std::size_t>(cells.size(), 5)))
             ? Fault::none
             : Fault::liquid_freezes;
}

SeriesResult SeriesTask::run(const protocols::Material& material, RunControl& control) const {
  Result result;
  const std::vector<Snapshot> cells =
      sample_cells(material, start, cell, samples, protocols::value_of(*this), control, result);
  result.fault = fault_in(cells, start, material.unit, cell);
  if (result.fault != Fault::none) {
    return result;
  }
  Evaluator fit(*material.system, cells[0], control);
  Evaluator costly(*material.costly_system, cells[0], control);
  const double atoms = material.unit.atoms(cell.repeats);
  for (const Snapshot& each : cells) {
    const CellEvaluation rough = fit(each);
    const CellEvaluation exact = costly(each);
    Comparison sample{rough.potential_energy_eV / atoms, protocols::mean_pressure_GPa(rough),
                      (exact.potential_energy_eV - rough.potential_energy_eV) / atoms};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      sample.differences_GPa[axis] = exact.pressure_GPa[axis] - rough.pressure_GPa[axis];
    }
    result.samples.push_back(sample);
  }
  result.evaluations = costly.evaluations();
  return result;
}

}  // namespace zmelt::fitted_eam
