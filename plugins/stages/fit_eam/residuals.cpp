#include "residuals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "fitted_eam/fitted_system.hpp"
#include "protocols/record.hpp"

namespace zmelt::fit_eam {
namespace {

/// Of the RMS force. docs/costly-potentials.md has the residuals of some materials.
constexpr double largest_force_residual = 0.35;

/// Each is a root mean square.
struct Residuals {
  /// Of one component.
  double force_eV_per_A = 0;
  double of_force_eV_per_A = 0;
  /// For one atom.
  double energy_eV = 0;
  double pressure_GPa = 0;

  double share_of_force() const { return force_eV_per_A / of_force_eV_per_A; }
};

/// `forces` gets a sample of the costly potential's components, against the fit's.
Residuals residuals_of(std::span<const TrainingCell> cells, PortableState state,
                       CoupledSimulation& fit, Series& forces) {
  const auto atoms = static_cast<double>(state.positions_A.size());
  Residuals squares;
  for (const TrainingCell& cell : cells) {
    state.box_A = cell.box_A;
    state.positions_A = cell.positions_A;
    const CellEvaluation found = fit.evaluate_cell(state);
    for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
      const Vector3& exact = cell.forces_eV_per_A[atom];
      const Vector3 error = atoms::difference(found.forces_eV_per_A[atom], exact);
      squares.force_eV_per_A += atoms::dot(error, error) / (3 * atoms);
      squares.of_force_eV_per_A += atoms::dot(exact, exact) / (3 * atoms);
      if (atom < 40) {
        forces.x.push_back(exact[0]);
        forces.y.push_back(found.forces_eV_per_A[atom][0]);
      }
    }
    squares.energy_eV += std::pow((found.potential_energy_eV - cell.energy_eV) / atoms, 2);
    squares.pressure_GPa +=
        std::pow(protocols::mean_pressure_GPa(found) - cell.mean_pressure_GPa(), 2);
  }
  const auto root_mean = [&](double sum) {
    return std::sqrt(sum / static_cast<double>(cells.size()));
  };
  return {root_mean(squares.force_eV_per_A), root_mean(squares.of_force_eV_per_A),
          root_mean(squares.energy_eV), root_mean(squares.pressure_GPa)};
}

}  // namespace

std::string describe_residuals(const Plan& plan, const fitted_eam::Eam& eam,
                               std::span<const TestCells> tests, StageResult& result) {
  const protocols::UnitCell& unit = plan.material.unit;
  const Snapshot ideal =
      unit.repeated(plan.repeats(), unit.with_volume(unit.edges_A, eam.volume_A3));
  const std::shared_ptr<const System> system = fitted_eam::make_system(eam, *plan.material.system);
  const auto fit = system->coupling()->start_coupled(ideal, 0, 0);
  Table table("residuals",
              {"phase", "pressure_GPa", "temperature_K", "cells", "rms_force_eV_per_A",
               "force_residual_eV_per_A", "energy_residual_eV", "pressure_residual_GPa"});
  Panel panel{
      "The potential's force (eV/Å)",
      "The fit's force (eV/Å)",
      {{"crystal", Series::Style::cloud, {}, {}}, {"liquid", Series::Style::cloud, {}, {}}}};
  double worst = 0;
  for (const TestCells& test : tests) {
    const std::string phase = protocols::value_of(test.phase).text();
    const Residuals found =
        residuals_of(test.cells, atoms::state_of(ideal), *fit,
                     panel.series[test.phase == protocols::Phase::liquid ? 1 : 0]);
    table.add_row({phase, test.pressure_GPa, test.cells[0].temperature_K, test.cells.size(),
                   found.of_force_eV_per_A, found.force_eV_per_A, found.energy_eV,
                   found.pressure_GPa});
    result.findings.push_back(fmt::format(
        "In {} new cells of the {} at {:.3g} GPa, the fit's RMS error is {:.2g} eV/Å or {:.0f}% in "
        "a force, {:.2g} meV an atom in the energy, and {:.2g} GPa in the pressure.",
        test.cells.size(), phase, test.pressure_GPa, found.force_eV_per_A,
        100 * found.share_of_force(), 1000 * found.energy_eV, found.pressure_GPa));
    worst = std::max(worst, found.share_of_force());
  }
  result.summary["force_residual"] = worst;
  result.tables.push_back(std::move(table));
  result.figures.push_back({"fitted-forces",
                            "The fit's forces",
                            "One component, for some atoms of cells that the fit has not seen.",
                            {std::move(panel)},
                            1,
                            Figure::Role::diagnostic});
  return worst <= largest_force_residual
             ? ""
             : fmt::format("the best fit misses the forces by {:.0f}%, and the limit is {:.0f}%",
                           100 * worst, 100 * largest_force_residual);
}

}  // namespace zmelt::fit_eam
