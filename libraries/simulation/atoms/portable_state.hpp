// Making and checking the SDK's portable states.
#pragma once

#include "zmelt/coupling.hpp"

namespace zmelt::atoms {

/// The snapshot's atoms, at rest. Species are in the order of their first appearance.
PortableState state_of(const Snapshot& cell);
/// The state's box, elements and positions. Throws Error if the state is not a whole and finite
/// one.
Snapshot checked_snapshot_of(const PortableState& state);

}  // namespace zmelt::atoms
