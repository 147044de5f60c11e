#include "text/encoding.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

namespace zmelt::text {
namespace {

constexpr char32_t replacement_character = 0xFFFD;
constexpr std::size_t longest_character_bytes = 4;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

char32_t code_unit(std::string_view bytes, Encoding encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    const std::size_t at = encoding.big_endian ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return unit;
}

void append_character(std::string& utf8, char32_t code) {
  if (code > 0x10FFFF || is_surrogate(code)) {
    code = replacement_character;
  }
  const std::size_t following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead = {0x00, 0xC0, 0xE0, 0xF0};
  utf8 += static_cast<char>(lead[following] | code >> (6 * following));
  for (std::size_t i = following; i-- > 0;) {
    utf8 += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
  }
}

std::size_t ascii_length(std::string_view bytes) {
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= bytes.size(); length += sizeof word) {
    std::memcpy(&word, bytes.data() + length, sizeof word);
    if ((word & 0x8080808080808080) != 0) {
      break;
    }
  }
  while (length < bytes.size() && static_cast<unsigned char>(bytes[length]) < 0x80) {
    ++length;
  }
  return length;
}

/// The length of the well-formed multi-byte sequence (RFC 3629) that opens `bytes`, or 0.
std::size_t sequence_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) {
    return 0;
  }
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | static_cast<char32_t>(byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> least = {0, 0, 0x80, 0x800, 0x10000};
  return code >= least[length] && code <= 0x10FFFF && !is_surrogate(code) ? length : 0;
}

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view from_0x80 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
  static_assert(from_0x80.size() == 0x20);
  return byte < 0xA0 ? from_0x80[byte - 0x80U] : byte;
}

/// Each takes at least one byte from the start of `bytes`, and returns how many.
std::size_t take_narrow(std::string& utf8, std::string_view bytes) {
  std::size_t length = ascii_length(bytes);
  if (length == 0) {
    length = sequence_length(bytes);
  }
  if (length == 0) {
    append_character(utf8, from_windows_1252(static_cast<unsigned char>(bytes[0])));
    return 1;
  }
  utf8 += bytes.substr(0, length);
  return length;
}

std::size_t take_wide(std::string& utf8, std::string_view bytes, Encoding encoding) {
  if (bytes.size() < encoding.unit_bytes) {
    append_character(utf8, replacement_character);
    return bytes.size();
  }
  const char32_t unit = code_unit(bytes, encoding);
  if (encoding.unit_bytes == 2 && unit >> 10 == 0xD800 >> 10 && bytes.size() >= 4) {
    const char32_t low = code_unit(bytes.substr(2), encoding);
    if (low >> 10 == 0xDC00 >> 10) {
      append_character(utf8, 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF)));
      return 4;
    }
  }
  append_character(utf8, unit);
  return encoding.unit_bytes;
}

bool is_mostly_ascii(std::string_view head, Encoding encoding) {
  const std::size_t units = std::min<std::size_t>(head.size() / encoding.unit_bytes, 1024);
  std::size_t ascii = 0;
  for (std::size_t i = 0; i < units; ++i) {
    const char32_t unit = code_unit(head.substr(i * encoding.unit_bytes), encoding);
    ascii += unit >= '\t' && unit < 0x80 ? 1 : 0;
  }
  return 2 * ascii > units;
}

}  // namespace

Encoding detect_encoding(std::string_view head) {
  // UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
  constexpr std::array<Encoding, 4> wide = {{{4, false}, {4, true}, {2, false}, {2, true}}};
  for (const Encoding encoding : wide) {
    if (head.size() >= encoding.unit_bytes && code_unit(head, encoding) == 0xFEFF) {
      return encoding;
    }
  }
  for (const Encoding encoding : wide) {
    if (is_mostly_ascii(head, encoding)) {
      return encoding;
    }
  }
  return {};
}

std::string_view binary_format(std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> signatures = {{
      {"PK\x03\x04", "a spreadsheet or a zip archive; save it as CSV, or unpack it"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"},
      {"BZh91AY&SY", "compressed with bzip2; unpack it, or use gzip"},
      {"\xFD\x37zXZ", "compressed with xz; unpack it, or use gzip"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it, or use gzip"},
  }};
  for (const auto& [signature, description] : signatures) {
    if (head.starts_with(signature)) {
      return description;
    }
  }
  return {};
}

std::size_t append_utf8(std::string& utf8, std::string_view bytes, Encoding encoding, bool last) {
  std::string_view rest = bytes;
  while (rest.size() >= (last ? 1 : longest_character_bytes)) {
    rest.remove_prefix(encoding.unit_bytes == 1 ? take_narrow(utf8, rest)
                                                : take_wide(utf8, rest, encoding));
  }
  return bytes.size() - rest.size();
}

}  // namespace zmelt::text
