// The forces of a many-body potential. If site i's energy has the gradient g by the offset r to
// neighbour j, then j feels −g, i feels +g, and the virial gains −r ⊗ g. See Fan et al., Phys. Rev.
// B 92, 094301 (2015).
#pragma once

#include <memory>

#include "forces/interactions.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt::forces {

/// The evaluator is for the elements of `interactions`. For each kind of pair, the term throws
/// OutOfRange if two atoms come closer than `collapse_A`, which shrinks with the box.
std::unique_ptr<ForceTerm> make_site_term(const Cell& cell, const Interactions& interactions,
                                          std::unique_ptr<SiteEvaluator> evaluator,
                                          std::vector<double> collapse_A);

}  // namespace zmelt::forces
