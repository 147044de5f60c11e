// The one place where a user's file becomes UTF-8 text.
#pragma once

#include <cstddef>
#include <string>

namespace zmelt::text {

/// A whole file as UTF-8 with "\n" line ends and no byte-order mark. Throws InputError, naming the
/// file, if it cannot be read or holds more than `limit_bytes`.
std::string read_text(const std::string& path, std::size_t limit_bytes);

}  // namespace zmelt::text
