// The search for the melting point at one pressure. Every choice is a function of the results so
// far, so a search that is restarted, or spread over other threads, asks for the same simulations.
#pragma once

#include "requests.hpp"

namespace zmelt::coexistence {

struct SearchState {
  Point point;
  /// It has no tasks once the search has ended.
  Request request = {};
};

/// Runs the search from its start, as far as its history reaches.
SearchState search(double pressure_GPa, const Goal& goal, const protocols::Material& material,
                   const History& history);

}  // namespace zmelt::coexistence
