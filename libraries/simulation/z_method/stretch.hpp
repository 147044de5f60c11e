// How far a simulation is advanced in one call.
#pragma once

#include <cstddef>
#include <cstdint>

namespace zmelt::z_method {

/// In steps. Short enough that an interrupt is seen soon, even in a large cell.
inline std::int64_t longest_stretch(std::size_t atoms) {
  return static_cast<std::int64_t>(1 + 200000 / atoms);
}

}  // namespace zmelt::z_method
