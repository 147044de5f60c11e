// The oracle: plain double precision, the potential's own functions, and a fresh search for pairs
// at every step. It shares no code with the vector kernel.
#pragma once

#include <memory>

#include "forces/cell.hpp"
#include "forces/interactions.hpp"

namespace zmelt::forces {

/// The potential must outlive the kernel.
std::unique_ptr<ForceTerm> make_reference_kernel(const Cell& cell,
                                                 const Interactions& interactions);

}  // namespace zmelt::forces
