// Values as bytes, for checkpoints and for messages between ranks. Only the build that wrote them
// reads them, so numbers stay as they lie in memory.
#pragma once

#include <cstring>
#include <ranges>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "zmelt/error.hpp"

namespace zmelt::bytes {

/// It is copied whole. Any other value is a range, or a struct with a function `members_of` that
/// ties its members.
template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::ranges::view<T>;

template <class T>
concept PlainArray = std::ranges::contiguous_range<T> && Plain<std::ranges::range_value_t<T>>;

template <class T>
void append(std::string& bytes, const T& value) {
  if constexpr (Plain<T>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  } else if constexpr (std::ranges::range<T>) {
    append(bytes, value.size());
    if constexpr (PlainArray<T>) {
      bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
    } else {
      for (const auto& element : value) {
        append(bytes, element);
      }
    }
  } else {
    std::apply([&](const auto&... member) { (append(bytes, member), ...); },
               members_of(const_cast<T&>(value)));
  }
}

inline void require(bool fits) {
  if (!fits) {
    throw Error("a checkpoint or a message is damaged, or comes from another build of zmelt");
  }
}

/// Removes the value from the front of the bytes. A span must have the size that was written.
template <class T>
void take(std::string_view& bytes, T& value) {
  const auto copy_to = [&](void* data, std::size_t size) {
    require(size <= bytes.size());
    if (size > 0) {
      std::memcpy(data, bytes.data(), size);
    }
    bytes.remove_prefix(size);
  };
  if constexpr (Plain<T>) {
    copy_to(&value, sizeof value);
  } else if constexpr (std::ranges::range<T>) {
    std::size_t size = 0;
    take(bytes, size);
    require(size <= bytes.size());
    if constexpr (requires { value.resize(size); }) {
      value.resize(size);
    }
    require(size == value.size());
    if constexpr (PlainArray<T>) {
      copy_to(value.data(), size * sizeof value[0]);
    } else {
      for (std::size_t i = 0; i < size; ++i) {
        // A vector of bools hands out no references.
        std::ranges::range_value_t<T> element = {};
        take(bytes, element);
        value[i] = std::move(element);
      }
    }
  } else {
    std::apply([&](auto&... member) { (take(bytes, member), ...); }, members_of(value));
  }
}

template <class... Values>
std::string encode(const Values&... values) {
  std::string bytes;
  (append(bytes, values), ...);
  return bytes;
}

/// Throws Error unless the bytes are exactly such values.
template <class... Values>
void decode_into(std::string_view bytes, Values&&... values) {
  (take(bytes, values), ...);
  require(bytes.empty());
}

template <class T>
T decode(std::string_view bytes) {
  T value = {};
  decode_into(bytes, value);
  return value;
}

}  // namespace zmelt::bytes
