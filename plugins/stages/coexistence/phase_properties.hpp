// The end of a search: each phase by itself, near the melting point.
#pragma once

#include "requests.hpp"

namespace zmelt::coexistence {

/// Gives a point that has an estimate its phases' properties, and the warnings that need them. The
/// plan is the crystal's. The runs are shorter after short replicas. Throws SearchFailure if a
/// phase does not last.
void measure_phases(const protocols::CellPlan& plan, double replica_duration, Requests& requests,
                    Point& point);

double most_phase_atom_steps(const protocols::CellPlan& plan, double replica_duration,
                             const Requests& requests);

}  // namespace zmelt::coexistence
