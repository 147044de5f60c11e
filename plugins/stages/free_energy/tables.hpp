// The stage's CSV files.
#pragma once

#include "curve.hpp"

namespace zmelt::free_energy {

std::vector<Table> tables_of(const Survey& survey, const Goal& goal, std::span<const Point> points);

/// Round temperatures within the range, at most 2% of its top apart.
std::vector<double> temperature_grid(const Range& range);

}  // namespace zmelt::free_energy
