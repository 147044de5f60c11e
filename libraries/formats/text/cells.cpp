#include "text/cells.hpp"

#include <algorithm>
#include <array>

#include "text/fields.hpp"

namespace zmelt::text {

bool marks_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 11> marks = {"na",   "n/a", "#n/a", "nan", "-nan", "null",
                                                      "none", "-",   "--",   "–",   "—"};
  return std::ranges::find(marks, lower_case(cell)) != marks.end();
}

bool is_number(std::string_view cell) {
  const auto parses = [](std::string_view text) {
    return parse_number(text) || parse_number(text, ',');
  };
  return parses(cell) || std::ranges::any_of(thousands_separators, [&](std::string_view separator) {
           return separator != " " && parses(without_thousands(cell, separator));
         });
}

bool is_row(std::string_view line) {
  line = trim(line);
  if (!line.empty() && line[0] >= '0' && line[0] <= '9') {
    return true;
  }
  const bool is_rule = line.find_first_not_of("-=+|: ") == line.npos &&
                       (line.find("---") != line.npos || line.find("===") != line.npos);
  return !line.empty() && !is_rule && !line.starts_with("```") && !is_comment(line);
}

bool is_comment(std::string_view line) {
  constexpr std::array<std::string_view, 7> errors = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                                      "#NAME?", "#NUM!",   "#NULL!"};
  line = trim(line);
  return line.starts_with('#') && std::ranges::none_of(errors, [&](std::string_view error) {
           return line.starts_with(error);
         });
}

bool Cells::split(std::string_view row, char delimiter) {
  cells_.clear();
  unquoted_.clear();
  // Cells point into this text, so it must not move.
  unquoted_.reserve(row.size());
  const bool by_blanks = delimiter == blank_delimiter;
  const auto ends_cell = [&](char c) { return c == delimiter || (by_blanks && c == '\t'); };
  for (std::string_view rest = by_blanks ? trim(row) : row;;) {
    while (!rest.empty() && (rest[0] == ' ' || (rest[0] == '\t' && delimiter != '\t'))) {
      rest.remove_prefix(1);
    }
    const bool quoted = rest.starts_with('"');
    const std::size_t start = unquoted_.size();
    if (quoted && !take_quoted(rest)) {
      return false;
    }
    const auto length =
        static_cast<std::size_t>(std::ranges::find_if(rest, ends_cell) - rest.begin());
    std::string_view cell = trim(rest.substr(0, length));
    if (quoted) {
      unquoted_ += cell;
      cell = std::string_view(unquoted_).substr(start);
    }
    cells_.push_back(cell);
    if (length == rest.size()) {
      return true;
    }
    rest.remove_prefix(length + 1);
  }
}

std::size_t Cells::filled() const {
  std::size_t count = cells_.size();
  while (count > 0 && cells_[count - 1].empty()) {
    --count;
  }
  return count;
}

bool Cells::take_quoted(std::string_view& rest) {
  for (;;) {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) {
      return false;
    }
    unquoted_ += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
    if (!rest.starts_with('"')) {
      return true;
    }
    unquoted_ += '"';
  }
}

}  // namespace zmelt::text
