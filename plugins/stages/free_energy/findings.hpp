// What the stage says: its summary, findings, warnings and answer.
#pragma once

#include "curve.hpp"

namespace zmelt::free_energy {

/// There is a point for each of the goal's pressures.
void describe(const Survey& survey, const Goal& goal, std::span<const Point> points,
              std::span<const TriplePoint> triples, StageResult& result);

}  // namespace zmelt::free_energy
