#include "text/fields.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace zmelt::text {
namespace {

bool is_blank(char character) { return character == ' ' || (character >= 9 && character <= 13); }
bool is_visible(char character) { return character > ' ' && character <= '~'; }
bool is_ascii(char character) { return static_cast<unsigned char>(character) < 0x80; }

/// The length of the blank at the front or the back of a text that is not empty, or 0.
std::size_t blank_length(std::string_view text, bool front) {
  const char outermost = front ? text.front() : text.back();
  if (is_ascii(outermost)) {
    return is_blank(outermost) ? 1 : 0;
  }
  for (const std::string_view blank : {"\u00A0", "\u2009", "\u200B", "\u202F", "\uFEFF"}) {
    if (front ? text.starts_with(blank) : text.ends_with(blank)) {
      return blank.size();
    }
  }
  return 0;
}

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  Number number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  if (parsed.ec != std::errc() || parsed.ptr != end || !std::isfinite(number)) {
    return std::nullopt;
  }
  return number;
}

/// Most numbers have up to 15 digits and no exponent. Such a one is the ratio of two whole numbers
/// that are exact as doubles, so one division rounds it correctly. Any other text gives NaN.
double parse_short_decimal(std::string_view text, char decimal_mark) {
  constexpr std::size_t most_digits = 15;
  const bool is_negative = text.starts_with('-');
  text.remove_prefix(is_negative ? 1 : 0);
  if (text.empty() || text.size() > most_digits || text[0] == decimal_mark) {
    return NAN;
  }
  std::int64_t digits = 0;
  std::int64_t scale = 0;
  for (const char character : text) {
    if (character >= '0' && character <= '9') {
      digits = 10 * digits + (character - '0');
      scale *= 10;
    } else if (character == decimal_mark && scale == 0) {
      scale = 1;
    } else {
      return NAN;
    }
  }
  const double size =
      static_cast<double>(digits) / static_cast<double>(std::max<std::int64_t>(scale, 1));
  return is_negative ? -size : size;
}

}  // namespace

std::string_view trim(std::string_view text) {
  if (!text.empty() && is_visible(text.front()) && is_visible(text.back())) {
    return text;
  }
  for (std::size_t length = 0; !text.empty() && (length = blank_length(text, true)) > 0;) {
    text.remove_prefix(length);
  }
  for (std::size_t length = 0; !text.empty() && (length = blank_length(text, false)) > 0;) {
    text.remove_suffix(length);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& character : lowered) {
    if (character >= 'A' && character <= 'Z') {
      character = static_cast<char>(character - 'A' + 'a');
    }
  }
  return lowered;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) {
    --length;  // so as not to split a character
  }
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

void split_words(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  const char* at = line.data();
  const char* const end = at + line.size();
  while ((at = std::find_if_not(at, end, [](char c) { return is_blank(c); })) != end) {
    const char* const word = at;
    while (at != end && (*at > ' ' || !is_blank(*at))) {
      ++at;
    }
    words.emplace_back(word, at);
  }
}

std::vector<std::string_view> split_words(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words);
  return words;
}

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::string_view rest = text; !rest.empty();) {
    lines.push_back(rest.substr(0, rest.find('\n')));
    rest.remove_prefix(std::min(lines.back().size() + 1, rest.size()));
  }
  return lines;
}

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  if (const double number = parse_short_decimal(text, decimal_mark); !std::isnan(number)) {
    return number;
  }
  if (decimal_mark == '.') {
    if (const auto number = parse_whole<double>(text)) {
      return number;
    }
  }
  std::array<char, 64> plain{};
  if (text.size() > plain.size()) {
    return std::nullopt;
  }
  std::size_t length = 0;
  constexpr std::string_view minus = "\u2212";
  for (std::size_t i = 0; i < text.size(); ++i) {
    char character = text[i];
    if (character == decimal_mark) {
      character = '.';
    } else if (character == '.') {
      return std::nullopt;
    } else if (character == 'D' || character == 'd') {
      character = 'e';
    } else if (!is_ascii(character) && text.substr(i).starts_with(minus)) {
      character = '-';
      i += minus.size() - 1;
    }
    plain[length++] = character;
  }
  return parse_whole<double>({plain.data(), length});
}

std::string without_thousands(std::string_view number, std::string_view separator) {
  const auto digits_from = [&](std::size_t at) {
    return std::min(number.find_first_not_of("0123456789", at), number.size()) - at;
  };
  const std::size_t first = number.find_first_of("0123456789.,");
  if (first == number.npos || number[first] < '1' || digits_from(first) > 3) {
    return {};
  }
  std::size_t at = first + digits_from(first);
  std::string plain(number.substr(0, at));
  for (; number.substr(at).starts_with(separator) && digits_from(at + separator.size()) == 3;
       at += separator.size() + 3) {
    plain += number.substr(at + separator.size(), 3);
  }
  const bool grouped = plain.size() < at && number.find(separator, at) == number.npos;
  return grouped ? plain.append(number.substr(at)) : "";
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole<std::int64_t>(text);
}

}  // namespace zmelt::text
