#include "forces/sites/neighbour_list.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <numeric>

#include "atoms/near_pairs.hpp"
#include "zmelt/integrator.hpp"

namespace zmelt::forces {
namespace {

/// In neighbour distances.
constexpr double skin = 0.3;

/// Rows of a sparse matrix: row i has the columns from `columns[starts[i]]` up to the next row's.
struct Rows {
  std::vector<std::size_t> starts;
  std::vector<std::uint32_t> columns;
};

/// `for_each_entry(add)` calls `add(row, column)` for every entry, in the order to keep.
template <class Entries>
Rows collect_rows(std::size_t rows, const Entries& for_each_entry) {
  Rows made{std::vector<std::size_t>(rows + 2), {}};
  for_each_entry([&](std::size_t row, std::size_t /*column*/) { ++made.starts[row + 2]; });
  std::partial_sum(made.starts.begin(), made.starts.end(), made.starts.begin());
  made.columns.resize(made.starts.back());
  for_each_entry([&](std::size_t row, std::size_t column) {
    made.columns[made.starts[row + 1]++] = static_cast<std::uint32_t>(column);
  });
  made.starts.pop_back();
  return made;
}

/// A point fits one register, whose fourth lane is cleared.
ZMELT_VECTORISED FoundNeighbours keep_near(const PeriodicPoint* points, std::size_t own,
                                           std::span<const std::uint32_t> candidates,
                                           const Vector3& period_A, double cutoff_A2,
                                           Neighbour* neighbours, std::uint32_t* slots) {
  using Doubles = double __attribute__((vector_size(32)));
  using Bits = std::int64_t __attribute__((vector_size(32)));
  const auto [x, y, z] = points[own].fractions;
  const Doubles centre = {x, y, z, 0};
  const Doubles edges_A = {period_A[0], period_A[1], period_A[2], 0};
  double least_A2 = cutoff_A2;
  std::size_t count = 0;
  for (const std::uint32_t candidate : candidates) {
    const PeriodicPoint& other = points[candidate];
    Bits bits;
    std::memcpy(&bits, &other, sizeof bits);
    const Doubles apart = reinterpret_cast<Doubles>(bits & Bits{-1, -1, -1, 0}) - centre;
    // Adding 1.5 · 2⁵² rounds to a whole number.
    const Doubles offset_A = (apart - ((apart + 0x1.8p52) - 0x1.8p52)) * edges_A;
    const Doubles squares_A2 = offset_A * offset_A;
    const double squared_A2 = squares_A2[0] + squares_A2[2] + squares_A2[1];
    // Every candidate is written, and one that is too far is overwritten. That needs no branch.
    std::memcpy(static_cast<void*>(&neighbours[count]), &offset_A, sizeof offset_A);
    neighbours[count].element = other.element;
    slots[count] = other.slot;
    count += squared_A2 < cutoff_A2 ? 1 : 0;
    least_A2 = std::min(least_A2, squared_A2);
  }
  return {count, least_A2};
}

}  // namespace

NeighbourList::NeighbourList(const Cell& cell, double cutoff_A)
    : cell_(cell), cutoff_A_(cutoff_A), skin_A_(skin * cell.spacing_A) {
  follow_box(cell.box);
}

double NeighbourList::bytes_for(const Cell& cell, double cutoff_A) {
  const auto atoms = static_cast<double>(cell.atoms);
  const double candidates = 4 * std::numbers::pi / 3 *
                            std::pow(cutoff_A + skin * cell.spacing_A, 3) * atoms /
                            cell.box.volume_A3();
  // Most of it is the near pairs, while the list is made.
  return atoms * (200 + 60 * candidates);
}

void NeighbourList::follow_box(const Box& box) {
  const std::array<std::size_t, 3> before = repeats_;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    repeats_[axis] = static_cast<std::size_t>(std::ceil(2 * cutoff_A_ / box.edges_A[axis]));
    period_.edges_A[axis] = static_cast<double>(repeats_[axis]) * box.edges_A[axis];
  }
  if (repeats_ != before) {
    listed_.clear();
  }
}

void NeighbourList::update(const Kinematics& motion) {
  points_.resize(cell_.atoms * repeats_[0] * repeats_[1] * repeats_[2]);
  for (std::uint32_t slot = 0; slot < cell_.atoms; ++slot) {
    points_[slot] = {period_.fractions_of(cell_.vector_at(motion.position_A, slot)), slot,
                     motion.element_in(slot)};
  }
  std::size_t filled = cell_.atoms;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t point = filled; point < filled * repeats_[axis]; ++point) {
      points_[point] = points_[point - filled];
      points_[point].fractions[axis] += 1 / static_cast<double>(repeats_[axis]);
    }
    filled *= repeats_[axis];
  }
  if (!holds()) {
    build();
  }
}

bool NeighbourList::holds() const {
  if (listed_.empty()) {
    return false;
  }
  const double least_stretch = std::ranges::min(listed_period_.fractions_of(period_.edges_A));
  const double allowed_A = 0.499 * (cutoff_A_ + skin_A_ - cutoff_A_ / least_stretch);
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    const Vector3 moved_A =
        listed_period_.point_at(difference(points_[slot].fractions, listed_[slot].fractions));
    if (!(dot(moved_A, moved_A) < allowed_A * std::abs(allowed_A))) {
      return false;
    }
  }
  return true;
}

void NeighbourList::build() {
  std::vector<Vector3> positions_A(points_.size());
  for (std::size_t point = 0; point < points_.size(); ++point) {
    positions_A[point] = period_.point_at(points_[point].fractions);
    if (!(dot(positions_A[point], positions_A[point]) < 1e20)) {
      throw OutOfRange("atoms have flown apart");
    }
  }
  std::vector<atoms::NearPair> pairs;
  pairs.reserve(candidates_.size() * 5 / 8);
  atoms::find_near_pairs(positions_A, period_.edges_A, cutoff_A_ + skin_A_, pairs);
  const Rows unsorted = collect_rows(points_.size(), [&](const auto& add) {
    for (const atoms::NearPair& pair : pairs) {
      add(pair.i, pair.j);
      add(pair.j, pair.i);
    }
  });
  // Transposing the matrix, which is symmetric, sorts each row. With the skin, a pair may have been
  // found in two images of the period, and is kept once.
  std::vector<std::size_t> last_added(cell_.atoms);
  Rows sorted = collect_rows(cell_.atoms, [&](const auto& add) {
    std::ranges::fill(last_added, points_.size());
    for (std::size_t point = 0; point < points_.size(); ++point) {
      for (std::size_t i = unsorted.starts[point]; i < unsorted.starts[point + 1]; ++i) {
        const std::size_t atom = unsorted.columns[i];
        if (atom < cell_.atoms && atom != point &&
            std::exchange(last_added[atom], point) != point) {
          add(atom, point);
        }
      }
    }
  });
  starts_ = std::move(sorted.starts);
  candidates_ = std::move(sorted.columns);
  most_candidates_ = 0;
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    most_candidates_ = std::max(most_candidates_, starts_[slot + 1] - starts_[slot]);
  }
  listed_ = points_;
  listed_period_ = period_;
}

FoundNeighbours NeighbourList::find(std::size_t slot, Neighbour* neighbours,
                                    std::uint32_t* slots) const {
  return keep_near(points_.data(), slot,
                   std::span(candidates_).subspan(starts_[slot], starts_[slot + 1] - starts_[slot]),
                   period_.edges_A, cutoff_A_ * cutoff_A_, neighbours, slots);
}

}  // namespace zmelt::forces
