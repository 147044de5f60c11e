#include "forces/tiles/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/near_pairs.hpp"

namespace zmelt::forces {
namespace {

/// Orders `items` like the leaves of a k-d tree, with every cut at a multiple of `leaf`.
void sort_in_space(std::span<std::uint32_t> items, std::span<const Vector3> points,
                   std::size_t leaf) {
  if (items.size() <= leaf) {
    return;
  }
  Vector3 low = points[items[0]];
  Vector3 high = low;
  for (const std::uint32_t item : items) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], points[item][axis]);
      high[axis] = std::max(high[axis], points[item][axis]);
    }
  }
  const Vector3 extent = difference(high, low);
  const auto axis = static_cast<std::size_t>(std::ranges::max_element(extent) - extent.begin());
  const std::size_t cut = round_up(items.size() / 2, leaf);
  std::nth_element(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(cut), items.end(),
                   [&](std::uint32_t a, std::uint32_t b) {
                     return std::tie(points[a][axis], a) < std::tie(points[b][axis], b);
                   });
  sort_in_space(items.first(cut), points, leaf);
  sort_in_space(items.subspan(cut), points, leaf);
}

Order spatial_order(const Cell& cell, std::span<const Vector3> points, std::size_t leaf) {
  std::vector<Vector3> wrapped;
  wrapped.reserve(points.size());
  for (const Vector3& point : points) {
    wrapped.push_back(cell.box.nearest_image(point));
  }
  Order order(points.size());
  std::iota(order.begin(), order.end(), 0);
  sort_in_space(order, wrapped, leaf);
  return order;
}

/// The full clusters, each as a centre and its atoms' offsets from that centre.
class Grouping {
 public:
  Grouping(const Cell& cell, std::span<const Vector3> points)
      : box_(cell.box),
        centres_(cell.atoms / cluster_size),
        offsets_(cell.atoms),
        order_(cell.atoms) {
    std::iota(order_.begin(), order_.end(), 0);
    for (std::size_t slot = 0; slot < centres_.size() * cluster_size; ++slot) {
      offsets_[slot] = box_.nearest_image(points[slot], points[slot - slot % cluster_size]);
    }
    for (std::size_t cluster = 0; cluster < centres_.size(); ++cluster) {
      recentre(cluster);
    }
  }

  const std::vector<Vector3>& centres() const { return centres_; }
  std::uint32_t atom_in(std::size_t slot) const { return order_[slot]; }

  /// Makes the one swap, if any, that most lowers the sum of squared offsets.
  void try_swap(std::size_t a, std::size_t b) {
    const Vector3 a_to_b = difference(box_.nearest_image(centres_[b], centres_[a]), centres_[a]);
    // Let e be the offset of an atom of b, less that of an atom of a. Swapping the two changes the
    // sum of squared offsets by 2·|a_to_b|² − |e − a_to_b|²/2, so a large |e − a_to_b| lowers it.
    double best = 4.000001 * dot(a_to_b, a_to_b);
    std::size_t from_a = 0;
    std::size_t from_b = 0;
    for (std::size_t i = a * cluster_size; i < (a + 1) * cluster_size; ++i) {
      for (std::size_t j = b * cluster_size; j < (b + 1) * cluster_size; ++j) {
        const Vector3 gap = difference(difference(offsets_[j], offsets_[i]), a_to_b);
        if (dot(gap, gap) > best) {
          best = dot(gap, gap);
          from_a = i;
          from_b = j;
        }
      }
    }
    if (from_a == from_b) {
      return;
    }
    std::swap(order_[from_a], order_[from_b]);
    std::swap(offsets_[from_a], offsets_[from_b]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      offsets_[from_a][axis] += a_to_b[axis];
      offsets_[from_b][axis] -= a_to_b[axis];
    }
    recentre(a);
    recentre(b);
  }

 private:
  void recentre(std::size_t cluster) {
    const std::span members = std::span(offsets_).subspan(cluster * cluster_size, cluster_size);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      double mean = 0;
      for (const Vector3& offset : members) {
        mean += offset[axis] / cluster_size;
      }
      centres_[cluster][axis] += mean;
      for (Vector3& offset : members) {
        offset[axis] -= mean;
      }
    }
  }

  Box box_;
  std::vector<Vector3> centres_;
  std::vector<Vector3> offsets_;
  Order order_;
};

}  // namespace

Order tighten_clusters(const Cell& cell, std::span<const Vector3> points) {
  Grouping grouping(cell, points);
  const double cluster_spacing =
      std::cbrt(cell.box.volume_A3() / static_cast<double>(cell.clusters()));
  std::vector<atoms::NearPair> neighbours;
  atoms::find_near_pairs(grouping.centres(), cell.box.edges_A, 1.2 * cluster_spacing, neighbours);
  for (const atoms::NearPair& pair : neighbours) {
    if (pair.i != pair.j) {
      grouping.try_swap(pair.i, pair.j);
    }
  }
  Order order;
  order.reserve(cell.atoms);
  for (const std::uint32_t cluster : spatial_order(cell, grouping.centres(), most_lanes)) {
    for (std::size_t member = 0; member < cluster_size; ++member) {
      order.push_back(grouping.atom_in(cluster * cluster_size + member));
    }
  }
  // A last cluster that is not full stays as it is, next to the padding.
  while (order.size() < cell.atoms) {
    order.push_back(grouping.atom_in(order.size()));
  }
  return order;
}

Order group_into_clusters(const Cell& cell, std::span<const Vector3> points) {
  Order order = spatial_order(cell, points, cluster_size);
  std::vector<Vector3> ordered(points.size());
  for (int pass = 0; pass < 3; ++pass) {
    std::ranges::transform(order, ordered.begin(), [&](std::uint32_t i) { return points[i]; });
    Order next = tighten_clusters(cell, ordered);
    std::ranges::transform(next, next.begin(), [&](std::uint32_t slot) { return order[slot]; });
    order = std::move(next);
  }
  return order;
}

}  // namespace zmelt::forces
