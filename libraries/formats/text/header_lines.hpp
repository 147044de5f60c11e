// The ways in which a line can name the columns of a table, or give their units.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace zmelt::text {

using Names = std::vector<std::string>;
/// Whether a cell is a column name that the caller knows. This tells the header from a title.
using NameTest = std::function<bool(std::string_view)>;

struct HeaderReading {
  char delimiter;
  Names names;
  /// Whether it takes some blanks to lie within names, as in "Total Energy".
  bool joins_words = false;
  /// The line's first character.
  char lead = '#';
};

/// Every way to part a line into names, the plainest first. None of them has a number for a name.
std::vector<HeaderReading> header_readings(std::string_view line, const NameTest& is_name);

/// The units of that many columns, if the line gives them, as "K ns -" does.
std::optional<Names> units_in(std::string_view line, std::size_t columns);

/// A comment such as "# column 2 --> time{picosecond} : the elapsed time", or "# cols. 3-5: force".
struct ColumnComment {
  std::size_t first = 0;
  std::size_t last = 0;
  std::string name;
};
std::optional<ColumnComment> column_comment(std::string_view line);

}  // namespace zmelt::text
