// How far a simulation is advanced in one call.
#pragma once

#include <cstddef>
#include <cstdint>

namespace zmelt::z_method {

/// In steps. Short enough that an interrupt is seen soon, even in a large cell. Each stretch ends
/// with the energies, which cost as much as another step.
inline std::int64_t longest_stretch(std::size_t atoms) {
  return static_cast<std::int64_t>(1 + 1500000 / atoms);
}

}  // namespace zmelt::z_method
