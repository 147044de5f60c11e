#include "atoms/near_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/vectors.hpp"

namespace zmelt::atoms {
namespace {

using BinIndex = std::array<long, 3>;

/// The points wrapped into the box and sorted by bin.
struct Bins {
  BinIndex counts = {};
  std::vector<std::size_t> first;
  std::vector<std::size_t> members;
  std::vector<Vector3> wrapped;

  std::size_t flat(const BinIndex& bin) const {
    return static_cast<std::size_t>((bin[0] * counts[1] + bin[1]) * counts[2] + bin[2]);
  }
};

Bins sort_into_bins(std::span<const Vector3> points, const Vector3& box, double range) {
  Bins bins;
  // Bins that hold less than a point each would only cost time.
  const double width =
      std::max(range, std::cbrt(box[0] * box[1] * box[2] / static_cast<double>(points.size())));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    bins.counts[axis] = std::max(1L, static_cast<long>(box[axis] / width));
  }
  bins.first.resize(static_cast<std::size_t>(bins.counts[0] * bins.counts[1] * bins.counts[2]) + 1);
  std::vector<std::size_t> bin_of(points.size());
  std::vector<Vector3> wrapped(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    BinIndex bin = {};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double turns = points[i][axis] / box[axis];
      const double whole = std::floor(turns);
      wrapped[i][axis] = points[i][axis] - whole * box[axis];
      bin[axis] =
          std::min(static_cast<long>((turns - whole) * static_cast<double>(bins.counts[axis])),
                   bins.counts[axis] - 1);
    }
    bin_of[i] = bins.flat(bin);
    ++bins.first[bin_of[i]];
  }
  std::partial_sum(bins.first.begin(), bins.first.end(), bins.first.begin());
  bins.members.resize(points.size());
  bins.wrapped.resize(points.size());
  for (std::size_t i = points.size(); i-- > 0;) {
    const std::size_t place = --bins.first[bin_of[i]];
    bins.members[place] = i;
    bins.wrapped[place] = wrapped[i];
  }
  return bins;
}

/// Of each two opposite steps between bins that can hold a pair, the one that is not negative.
std::vector<BinIndex> forward_steps(const Bins& bins, const Vector3& box, double range) {
  BinIndex reach = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    reach[axis] =
        std::lround(std::ceil(range * static_cast<double>(bins.counts[axis]) / box[axis]));
  }
  std::vector<BinIndex> steps;
  for (long x = 0; x <= reach[0]; ++x) {
    for (long y = -reach[1]; y <= reach[1]; ++y) {
      for (long z = -reach[2]; z <= reach[2]; ++z) {
        if (BinIndex{x, y, z} >= BinIndex{}) {
          steps.push_back({x, y, z});
        }
      }
    }
  }
  return steps;
}

void pair_bins(const Bins& bins, const BinIndex& home, const BinIndex& step, const Vector3& box,
               double range, std::vector<NearPair>& pairs) {
  BinIndex other = {};
  Vector3 shift = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (other[axis] = home[axis] + step[axis]; other[axis] < 0; other[axis] += bins.counts[axis]) {
      shift[axis] -= box[axis];
    }
    for (; other[axis] >= bins.counts[axis]; other[axis] -= bins.counts[axis]) {
      shift[axis] += box[axis];
    }
  }
  const bool same = step == BinIndex{};
  const std::size_t a_end = bins.first[bins.flat(home) + 1];
  const std::size_t b_begin = bins.first[bins.flat(other)];
  const std::size_t b_end = bins.first[bins.flat(other) + 1];
  for (std::size_t a = bins.first[bins.flat(home)]; a < a_end; ++a) {
    const Vector3 shifted = difference(bins.wrapped[a], shift);
    for (std::size_t b = same ? a + 1 : b_begin; b < b_end; ++b) {
      const Vector3 separation = difference(shifted, bins.wrapped[b]);
      if (dot(separation, separation) < range * range) {
        pairs.push_back({bins.members[a], bins.members[b], separation});
      }
    }
  }
}

}  // namespace

void find_near_pairs(std::span<const Vector3> points, const Vector3& box, double range,
                     std::vector<NearPair>& pairs) {
  pairs.clear();
  if (points.empty()) {
    return;
  }
  const Bins bins = sort_into_bins(points, box, range);
  const std::vector<BinIndex> steps = forward_steps(bins, box, range);
  for (long x = 0; x < bins.counts[0]; ++x) {
    for (long y = 0; y < bins.counts[1]; ++y) {
      for (long z = 0; z < bins.counts[2]; ++z) {
        for (const BinIndex& step : steps) {
          pair_bins(bins, {x, y, z}, step, box, range, pairs);
        }
      }
    }
  }
}

}  // namespace zmelt::atoms
