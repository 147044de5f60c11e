// Everything that a run's future depends on.
#pragma once

#include <hwy/aligned_allocator.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "forces/tiles/clusters.hpp"

namespace zmelt::dynamics {

/// Arrays are laid out as forces/cell.hpp describes, in Å and ps.
class State {
 public:
  /// It refers to the cell.
  State(const forces::Cell& cell, forces::Order atom_in_slot, std::size_t history_arrays);

  std::span<double> position() const { return arrays(0, 1); }
  std::span<double> velocity() const { return arrays(1, 1); }
  std::span<double> acceleration() const { return arrays(2, 1); }
  /// Where each atom started, in the periodic image that it is now counted in.
  std::span<double> origin() const { return arrays(3, 1); }
  std::span<double> history() const { return arrays(4, count_ - 4); }
  /// One axis of one of those, without the padding.
  std::span<double> along(std::span<double> components, std::size_t axis) const {
    return components.subspan(axis * cell_.stride(), cell_.atoms);
  }
  /// Each slot's atom, as its place in the input.
  const forces::Order& atom_in_slot() const { return atom_in_slot_; }

  /// Moves atoms between slots to keep clusters tight, and each to its image nearest its cluster.
  void regroup();

  std::string save() const;
  /// Throws Error if the bytes are not a state of this shape.
  void restore(std::string_view saved);

  std::int64_t step = 0;

 private:
  std::span<double> arrays(std::size_t first, std::size_t count) const {
    return {data_.get() + first * 3 * cell_.stride(), count * 3 * cell_.stride()};
  }

  const forces::Cell& cell_;
  std::size_t count_;
  hwy::AlignedFreeUniquePtr<double[]> data_;
  forces::Order atom_in_slot_;
};

/// For two of a state's whole arrays.
void add_scaled(std::span<double> sum, double factor, std::span<const double> part);

}  // namespace zmelt::dynamics
