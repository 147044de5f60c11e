// Choosing which atoms share a cluster. The vector kernel is right for any choice, and fastest when
// each cluster is small and clusters that are neighbours in space are neighbours in memory.
//
// An order lists, for each slot, the slot whose atom is to move there.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "forces/cell.hpp"

namespace zmelt::forces {

using Order = std::vector<std::uint32_t>;

/// Groups atoms from scratch.
Order group_into_clusters(const Cell& cell, std::span<const Vector3> points);

/// Swaps atoms between neighbouring clusters wherever that makes them smaller, and then sorts the
/// clusters in space. The points are in slot order.
Order tighten_clusters(const Cell& cell, std::span<const Vector3> points);

}  // namespace zmelt::forces
