// The words and numbers of a line. Nothing here depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace zmelt::text {

/// Without the blanks at either end; no-break and zero-width spaces count as blanks.
std::string_view trim(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// Part of a file as a message shows it: in quotes, shortened, and without control characters.
std::string excerpt(std::string_view text);

/// Replaces `words` with what stands between spaces and tabs. Reusing it saves an allocation a
/// line.
void split_words(std::string_view line, std::vector<std::string_view>& words);
std::vector<std::string_view> split_words(std::string_view line);
/// Without their "\n".
std::vector<std::string_view> split_lines(std::string_view text);

/// The finite number that is the whole of `text`. It may have a leading "+", a typographic minus or
/// Fortran's exponent letter D.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');
/// "13,300.5" as "13300.5". Empty unless the separator parts the digits into threes.
std::string without_thousands(std::string_view number, std::string_view separator);
std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace zmelt::text
