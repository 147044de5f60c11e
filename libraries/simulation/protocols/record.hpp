// Tasks and their results are structs here, and values in the store. Such a struct lists its
// members once, in `for_each_member(visit)`, which calls visit(key, member) on each.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <type_traits>

#include "zmelt/value.hpp"

namespace zmelt::protocols {

template <class T>
concept Record = requires(T record) {
  record.for_each_member([](const char*, auto&) {});
};

/// An enumeration needs a function `names_of`, which gives its names in order.
template <class T>
Value value_of(T given) {
  if constexpr (Record<T>) {
    Value value;
    given.for_each_member([&](const char* key, auto& member) { value[key] = value_of(member); });
    return value;
  } else if constexpr (std::is_enum_v<T>) {
    return names_of(given).at(static_cast<std::size_t>(given));
  } else if constexpr (std::is_convertible_v<T, Value>) {
    return Value(std::move(given));
  } else {
    Value::List list(given.size());
    std::ranges::transform(given, list.begin(), value_of<typename T::value_type>);
    return list;
  }
}

/// Throws Error unless the value has the form that `value_of` gives.
template <class T>
T from_value(const Value& value) {
  T made = {};
  if constexpr (Record<T>) {
    made.for_each_member([&]<class Member>(const char* key, Member& member) {
      member = from_value<Member>(value.at(key));
    });
  } else if constexpr (std::is_enum_v<T>) {
    const auto names = names_of(made);
    const auto found = std::ranges::find(names, value.text());
    if (found == names.end()) {
      throw Error(fmt::format("the name \"{}\" is not known", value.text()));
    }
    made = static_cast<T>(found - names.begin());
  } else if constexpr (std::is_same_v<T, std::string>) {
    made = value.text();
  } else if constexpr (std::is_same_v<T, bool>) {
    made = value.boolean();
  } else if constexpr (std::is_arithmetic_v<T>) {
    made = static_cast<T>(value.number());
  } else {
    if constexpr (requires { made.resize(0); }) {
      made.resize(value.list().size());
    }
    if (made.size() != value.list().size()) {
      throw Error(fmt::format("expected a list of {}", made.size()));
    }
    std::ranges::transform(value.list(), made.begin(), from_value<typename T::value_type>);
  }
  return made;
}

}  // namespace zmelt::protocols
