// Recognises the encoding of a file from its first bytes, and converts it to UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace zmelt::text {

struct Encoding {
  /// 2 for UTF-16 and 4 for UTF-32. 1 is UTF-8, in which a byte that fits no sequence is taken as
  /// Windows-1252, a superset of Latin-1.
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

/// By the byte-order mark or, without one, by where the zero bytes of ASCII characters fall.
Encoding detect_encoding(std::string_view head);

/// What a file that starts with `head` is, and what to do about it, if it is a known kind of
/// binary file. Empty otherwise.
std::string_view binary_format(std::string_view head);

/// Appends `bytes` to `utf8` and returns how many it took. Unless these are the `last`, it leaves a
/// few at the end, which may be part of a character. What is no character becomes U+FFFD.
std::size_t append_utf8(std::string& utf8, std::string_view bytes, Encoding encoding, bool last);

}  // namespace zmelt::text
