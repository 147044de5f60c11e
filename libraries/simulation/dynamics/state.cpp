#include "dynamics/state.hpp"

#include <algorithm>

#include "bytes/bytes.hpp"
#include "zmelt/integrator.hpp"

namespace zmelt::dynamics {
namespace {

template <class T>
void reorder(std::span<T> values, const forces::Order& order) {
  const std::vector<T> before(values.begin(), values.end());
  std::ranges::transform(order, values.begin(), [&](std::uint32_t slot) { return before[slot]; });
}

ZMELT_VECTORISED void add_vectorised(std::span<double> sum, double factor,
                                     std::span<const double> part) {
  double* __restrict to = sum.data();
  const double* __restrict from = part.data();
  for (std::size_t i = 0; i < sum.size() / forces::most_lanes * forces::most_lanes; ++i) {
    to[i] += factor * from[i];
  }
}

}  // namespace

void add_scaled(std::span<double> sum, double factor, std::span<const double> part) {
  add_vectorised(sum, factor, part);
}

State::State(const forces::Cell& cell, forces::Order atom_in_slot, std::size_t history_arrays)
    : cell_(cell),
      count_(4 + history_arrays),
      data_(hwy::AllocateAligned<double>(count_ * 3 * cell.stride())),
      atom_in_slot_(std::move(atom_in_slot)) {
  if (!data_) {
    throw std::bad_alloc();
  }
  std::ranges::fill(arrays(0, count_), 0.0);
}

void State::regroup() {
  std::vector<Vector3> points(cell_.atoms);
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    points[slot] = cell_.vector_at(position(), slot);
  }
  const forces::Order order = forces::tighten_clusters(cell_, points);
  reorder<std::uint32_t>(atom_in_slot_, order);
  for (std::size_t row = 0; row < 3 * count_; ++row) {
    reorder(arrays(0, count_).subspan(row * cell_.stride(), cell_.atoms), order);
  }
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    const Vector3& point = points[order[slot]];
    const Vector3 image =
        cell_.box.nearest_image(point, points[order[slot - slot % forces::cluster_size]]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      position()[axis * cell_.stride() + slot] = image[axis];
      origin()[axis * cell_.stride() + slot] += image[axis] - point[axis];
    }
  }
}

std::string State::save() const { return bytes::encode(step, arrays(0, count_), atom_in_slot_); }

void State::restore(std::string_view saved) {
  bytes::decode_into(saved, step, arrays(0, count_), std::span(atom_in_slot_));
  bytes::require(std::ranges::max(atom_in_slot_) < cell_.atoms);
}

}  // namespace zmelt::dynamics
