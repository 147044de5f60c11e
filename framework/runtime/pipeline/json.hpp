// JSON text to and from Value. The JSON library is used here and nowhere else.
#pragma once

#include <string>
#include <string_view>

#include "zmelt/value.hpp"

namespace zmelt::runtime {

inline constexpr std::size_t deepest_nesting = 32;

/// Allows comments. Throws InputError, starting with `origin`, for malformed text, a repeated key
/// or nesting past the limit.
Value parse_json(std::string_view text, const std::string& origin);

/// One line if `indent` is negative. Numbers that are not finite become null.
std::string to_json(const Value& value, int indent = -1);

}  // namespace zmelt::runtime
