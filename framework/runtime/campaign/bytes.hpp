// Values as bytes, for messages between ranks. All ranks run one build on one architecture, so
// numbers travel as they lie in memory.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "zmelt/error.hpp"

namespace zmelt::runtime {

/// Calls `raw(address, size)` on each part of the value. The same walk writes it and reads it. A
/// struct with strings or vectors in it needs a function `members_of` that ties its members.
template <class T, class Raw>
void walk_bytes(T& value, const Raw& raw) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    raw(&value, sizeof value);
  } else if constexpr (requires { value.resize(0); }) {
    std::size_t size = value.size();
    walk_bytes(size, raw);
    value.resize(size);
    if constexpr (!std::is_trivially_copyable_v<typename T::value_type>) {
      for (auto& element : value) {
        walk_bytes(element, raw);
      }
    } else if (size > 0) {
      raw(value.data(), size * sizeof value[0]);
    }
  } else {
    std::apply([&](auto&... member) { (walk_bytes(member, raw), ...); }, members_of(value));
  }
}

template <class T>
std::string encode(T value) {
  std::string bytes;
  walk_bytes(value,
             [&](void* data, std::size_t size) { bytes.append(static_cast<char*>(data), size); });
  return bytes;
}

template <class T>
T decode(std::string_view bytes) {
  T value;
  walk_bytes(value, [&](void* data, std::size_t size) {
    if (size > bytes.size()) {
      throw Error("a message between ranks is cut short; do all run the same zmelt?");
    }
    std::memcpy(data, bytes.data(), size);
    bytes.remove_prefix(size);
  });
  return value;
}

}  // namespace zmelt::runtime
