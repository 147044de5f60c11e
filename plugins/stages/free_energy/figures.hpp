// The phase diagram, the Gibbs energies and the switches, for the report.
#pragma once

#include "curve.hpp"

namespace zmelt::free_energy {

std::vector<Figure> figures_of(const Survey& survey, const Goal& goal,
                               std::span<const Point> points, std::span<const TriplePoint> triples);

}  // namespace zmelt::free_energy
