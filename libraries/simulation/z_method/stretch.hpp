// How far a simulation is advanced in one call.
#pragma once

#include <cstdint>

#include "zmelt/system.hpp"

namespace zmelt::z_method {

/// In steps. Short enough that an interrupt is seen soon, even in a large cell.
inline std::int64_t longest_stretch(const System& system) {
  return static_cast<std::int64_t>(1 + 200000 / system.atoms());
}

}  // namespace zmelt::z_method
