// Lays pieces out over a range of distances, and fits a polynomial to each.
#pragma once

#include "forces/tables/tables.hpp"

namespace zmelt::forces {

/// Tables without coefficients. `bend` from 0 to 1 is how much of its slope t loses on the way.
Tables lay_out(std::size_t pieces, std::size_t degree, double closest_A, double farthest_A,
               double bend);
double distance_at(const Tables& tables, double t);

/// The last piece may reach beyond the cutoff. Throws Error if the potential is not finite.
Tables fit_tables(Tables tables, const Potential& potential);

}  // namespace zmelt::forces
