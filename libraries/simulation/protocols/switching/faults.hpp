// Signs that a switch has crossed a transition.
#pragma once

#include <span>

#include "protocols/unit_cell.hpp"

namespace zmelt::switching {

/// Of each atom from its site. A shift of the whole crystal does not count.
std::vector<double> squared_displacements_A2(const Snapshot& sites, const Snapshot& now);
/// Whether an atom is about as far from its site as the nearest other site is.
bool has_hopped(const Snapshot& sites, const Snapshot& now);

/// Whether each sublattice moves clearly further over all of these evenly spaced cells than from
/// one to the next. In a solid, it does not.
bool is_diffusing(const protocols::UnitCell& unit, std::span<const Snapshot> cells);

/// Whether the cell has a hole that is far wider than any in a liquid.
bool has_void(const Snapshot& cell);

}  // namespace zmelt::switching
