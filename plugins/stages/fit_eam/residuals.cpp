#include "residuals.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "fitted_eam/fitted_system.hpp"
#include "protocols/record.hpp"

namespace zmelt::fit_eam {
namespace {

/// In k_B·T. docs/costly-potentials.md has the values of some materials.
constexpr double most_variance_term = 0.35;
/// Lindemann's rule: at T_m, k_B·T over the RMS force is 0.04 to 0.07 bonds.
constexpr double most_einstein_width = 0.1;

struct Residuals {
  /// Root mean squares: the residual of a force's component, and that component itself.
  double force_eV_per_A = 0;
  double rms_force_eV_per_A = 0;
  /// The same for the residuals of one atom's energy, and of the pressure.
  double energy_eV = 0;
  double pressure_GPa = 0;
  /// var(ΔU)/2N·k_B·T at one state, in k_B·T. It decides what a correction costs.
  double variance_term = 0;
};

double variance_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / count;
  return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                               [&](double each) { return (each - mean) * (each - mean); }) /
         (count - 1);
}

/// `forces` gets a sample of the costly potential's components, against the fit's.
Residuals residuals_of(std::span<const TrainingCell> cells, PortableState state,
                       CoupledSimulation& fit, Series& forces) {
  const auto atoms = static_cast<double>(state.positions_A.size());
  Residuals squares;
  std::vector<double> errors_in_kT;
  for (const TrainingCell& cell : cells) {
    state.box_A = cell.box_A;
    state.positions_A = cell.positions_A;
    const CellEvaluation found = fit.evaluate_cell(state);
    for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
      const Vector3& exact = cell.forces_eV_per_A[atom];
      const Vector3 error = atoms::difference(found.forces_eV_per_A[atom], exact);
      squares.force_eV_per_A += atoms::dot(error, error) / (3 * atoms);
      if (atom < 40) {
        forces.x.push_back(exact[0]);
        forces.y.push_back(found.forces_eV_per_A[atom][0]);
      }
    }
    squares.rms_force_eV_per_A += std::pow(cell.rms_force_eV_per_A(), 2);
    errors_in_kT.push_back((found.potential_energy_eV - cell.energy_eV) /
                           (boltzmann_eV_per_K * cell.temperature_K));
    squares.energy_eV += std::pow((found.potential_energy_eV - cell.energy_eV) / atoms, 2);
    squares.pressure_GPa += std::pow(
        protocols::mean_pressure_GPa(found) - atoms::mean_of_components(cell.pressures_GPa), 2);
  }
  const std::span<const double> errors = errors_in_kT;
  const auto root_mean = [&](double sum) {
    return std::sqrt(sum / static_cast<double>(cells.size()));
  };
  return {
      root_mean(squares.force_eV_per_A), root_mean(squares.rms_force_eV_per_A),
      root_mean(squares.energy_eV), root_mean(squares.pressure_GPa),
      (variance_of(errors.first(errors.size() / 2)) + variance_of(errors.last(errors.size() / 2))) /
          (4 * atoms)};
}

}  // namespace

std::string describe_residuals(const Plan& plan, const fitted_eam::Eam& eam,
                               std::span<const TestCells> tests, StageResult& result) {
  const protocols::UnitCell& unit = plan.material.unit;
  const Snapshot ideal =
      unit.repeated(plan.repeats(), unit.with_volume(unit.edges_A, eam.volume_A3));
  const std::shared_ptr<const System> system = fitted_eam::make_system(eam, *plan.material.system);
  const auto fit = system->coupling()->start_coupled(ideal, 0, 0);
  Table table("residuals", {"phase", "pressure_GPa", "temperature_K", "cells", "rms_force_eV_per_A",
                            "force_residual_eV_per_A", "energy_residual_eV",
                            "pressure_residual_GPa", "variance_term_kT"});
  Panel panel{
      "The potential's force (eV/Å)",
      "The fit's force (eV/Å)",
      {{"crystal", Series::Style::cloud, {}, {}}, {"liquid", Series::Style::cloud, {}, {}}}};
  double mean_term = 0;
  std::string objection;
  for (const TestCells& test : tests) {
    const std::string phase = protocols::value_of(test.phase).text();
    const Residuals found =
        residuals_of(test.cells, atoms::state_of(ideal), *fit,
                     panel.series[test.phase == protocols::Phase::liquid ? 1 : 0]);
    table.add_row({phase, test.pressure_GPa, test.cells[0].temperature_K, test.cells.size(),
                   found.rms_force_eV_per_A, found.force_eV_per_A, found.energy_eV,
                   found.pressure_GPa, found.variance_term});
    result.findings.push_back(fmt::format(
        "In {} new cells of the {} at {:.3g} GPa, the fit's RMS error is {:.2g} eV/Å or {:.0f}% in "
        "a force, {:.2g} meV an atom in the energy, and {:.2g} GPa in the pressure.",
        test.cells.size(), phase, test.pressure_GPa, found.force_eV_per_A,
        100 * found.force_eV_per_A / found.rms_force_eV_per_A, 1000 * found.energy_eV,
        found.pressure_GPa));
    // Far above the potential's own T_m, any fit would seem close.
    if (const double at_K = test.cells[0].temperature_K;
        test.phase == protocols::Phase::crystal &&
        boltzmann_eV_per_K * at_K / test.cells[0].rms_force_eV_per_A() >
            most_einstein_width * eam.bond_A) {
      objection = fmt::format(
          "the best fit melts only near {:.0f} K, where the potential's crystal cannot last", at_K);
    }
    mean_term += found.variance_term / static_cast<double>(tests.size());
  }
  result.summary["variance_term_kT"] = mean_term;
  result.tables.push_back(std::move(table));
  result.figures.push_back({"fitted-forces",
                            "The fit's forces",
                            "One component, for some atoms of cells that the fit has not seen.",
                            {std::move(panel)},
                            1,
                            Figure::Role::diagnostic});
  return mean_term <= most_variance_term
             ? objection
             : fmt::format(
                   "the best fit's variance term is {:.2g} k_B T an atom, and the limit is {}",
                   mean_term, most_variance_term);
}

}  // namespace zmelt::fit_eam
