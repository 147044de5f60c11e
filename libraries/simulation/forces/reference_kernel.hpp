// The oracle: plain double precision, the potential's own functions, and a fresh search for pairs
// at every step. It shares no code with the vector kernel.
#pragma once

#include <memory>

#include "engine/cell.hpp"
#include "engine/kernel.hpp"
#include "zmelt/potential.hpp"

namespace zmelt::engine {

/// The potential must outlive the kernel.
std::unique_ptr<Kernel> make_reference_kernel(const Cell& cell, const Potential& potential);

}  // namespace zmelt::engine
