// A first fit to rattled crystals, and then refits to cells from the fit so far.
#pragma once

#include <optional>

#include "least_squares.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::fit_eam {

/// About how many a cell has. Small cells give the most energies for their cost.
inline constexpr double cell_atoms = 128;

struct Plan {
  protocols::Material material;
  double lowest_GPa = 0;
  double highest_GPa = 0;
  /// `missing` for 2.5 times the cube root of an atom's volume.
  double cutoff_A = missing;

  protocols::Repeats repeats() const { return material.unit.repeats_for(cell_atoms, 1); }
};

/// Cells of one phase at one pressure, which the fit has not seen. The first half share one state,
/// and so do the others.
struct TestCells {
  protocols::Phase phase = protocols::Phase::crystal;
  double pressure_GPa = 0;
  std::vector<TrainingCell> cells;
};

struct Fitted {
  /// Nothing if the rounds ended early.
  std::optional<fitted_eam::Eam> eam = {};
  std::vector<TestCells> tests = {};
  /// Why the rounds ended early, as a clause, unless a partial campaign is the cause.
  std::string objection = {};
  /// Of the costly potential.
  double atom_steps = 0;
};

Fitted fit_in_rounds(const Plan& plan, StageContext& context);

}  // namespace zmelt::fit_eam
