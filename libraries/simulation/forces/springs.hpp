// The springs of Reference, in zmelt/switching.hpp, as a force term.
#pragma once

#include <memory>

#include "forces/force_term.hpp"

namespace zmelt::forces {

/// It gives no virial.
std::unique_ptr<ForceTerm> make_springs(const Cell& cell, double spring_eV_per_A2);

}  // namespace zmelt::forces
