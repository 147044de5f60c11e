// Making a liquid out of a crystal.
#pragma once

#include "protocols/cell_run.hpp"

namespace zmelt::protocols {

/// No melting takes longer.
extern const double longest_melting;

/// Melts the atoms beyond this fraction of the cell's length, while the others are held, and cools
/// them to the plan's temperature. The volume is fixed, so that the hot liquid cannot boil. Throws
/// Error if they do not melt.
void melt_beyond(double fraction, CellRun& run);

}  // namespace zmelt::protocols
