// A first guess at where a crystal melts, from a few steps of its own dynamics.
#pragma once

#include "zmelt/system.hpp"

namespace zmelt::atoms {

/// For System::temperature_scale_K: Lindemann's rule, with the stiffness read from how far the
/// atoms swing out at first.
double lindemann_temperature_K(const System& system);

}  // namespace zmelt::atoms
