// Fits an EAM to the forces, energies and pressures of cells, by linear least squares.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "fitted_eam/form.hpp"
#include "training.hpp"

namespace zmelt::fit_eam {

/// What all cells and fits of one crystal share.
struct FitSetup {
  std::vector<std::string> elements;
  /// A place among those. Every cell has these atoms.
  std::vector<std::size_t> element_of_atom;
  /// As in Eam.
  double volume_A3 = 0;
  double bond_A = 0;
  double cutoff_A = 0;
};

/// Where the cells have no pair so close, it has a repulsive core. `poll` is called for each cell.
/// Nothing if the residuals are not finite.
std::optional<fitted_eam::Eam> least_squares(const FitSetup& setup,
                                             std::span<const TrainingCell> cells,
                                             const std::function<void()>& poll);

}  // namespace zmelt::fit_eam
