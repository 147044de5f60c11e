#include "engine/state.hpp"

#include <algorithm>
#include <cstring>

namespace zmelt::engine {
namespace {

template <class T>
void reorder(std::span<T> values, const Order& order) {
  const std::vector<T> before(values.begin(), values.end());
  std::ranges::transform(order, values.begin(), [&](std::uint32_t slot) { return before[slot]; });
}

}  // namespace

State::State(const Cell& cell, Order atom_in_slot, std::size_t history_arrays)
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
  const Order order = tighten_clusters(cell_, points);
  reorder<std::uint32_t>(atom_in_slot_, order);
  for (std::size_t row = 0; row < 3 * count_; ++row) {
    reorder(arrays(0, count_).subspan(row * cell_.stride(), cell_.atoms), order);
  }
  for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
    const Vector3& point = points[order[slot]];
    const Vector3 image =
        nearest_image(point, points[order[slot - slot % cluster_size]], cell_.box_A);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      position()[axis * cell_.stride() + slot] = image[axis];
      origin()[axis * cell_.stride() + slot] += image[axis] - point[axis];
    }
  }
}

std::string State::save() const {
  std::string bytes;
  for (const auto part :
       {std::as_bytes(std::span(&step, 1)).subspan(0), std::as_bytes(arrays(0, count_)),
        std::as_bytes(std::span(atom_in_slot_))}) {
    bytes.append(reinterpret_cast<const char*>(part.data()), part.size());
  }
  return bytes;
}

void State::restore(std::string_view bytes) {
  const std::array parts = {std::as_writable_bytes(std::span(&step, 1)),
                            std::as_writable_bytes(arrays(0, count_)),
                            std::as_writable_bytes(std::span(atom_in_slot_))};
  if (bytes.size() != parts[0].size() + parts[1].size() + parts[2].size()) {
    throw Error("the checkpoint is not one of this system");
  }
  for (const std::span<std::byte> part : parts) {
    std::memcpy(part.data(), bytes.data(), part.size());
    bytes.remove_prefix(part.size());
  }
  if (std::ranges::max(atom_in_slot_) >= cell_.atoms) {
    throw Error("the checkpoint is damaged");
  }
}

}  // namespace zmelt::engine
