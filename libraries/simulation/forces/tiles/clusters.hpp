// Choosing which atoms share a cluster. The vector kernel is right for any choice, and fastest when
// each cluster is small and clusters that are neighbours in space are neighbours in memory.
//
// An order lists, for each slot, the slot whose atom is to move there.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/cell.hpp"

namespace zmelt::engine {

using Order = std::vector<std::uint32_t>;

/// Groups atoms from scratch.
Order group_into_clusters(const Cell& cell, std::span<const Vector3> points);

/// Swaps atoms between neighbouring clusters wherever that makes them smaller, and then sorts the
/// clusters in space. The points are in slot order.
Order tighten_clusters(const Cell& cell, std::span<const Vector3> points);

/// The image of `point` that is nearest to `anchor`.
Vector3 nearest_image(Vector3 point, const Vector3& anchor, const Vector3& box);

}  // namespace zmelt::engine
