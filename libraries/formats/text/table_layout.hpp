// Finds where a delimited table starts and how it is written, from the head of its file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "text/cells.hpp"
#include "text/header_lines.hpp"

namespace zmelt::text {

struct TableLayout {
  char delimiter = no_delimiter;
  /// Empty if no line has a name that is known.
  Names header;
  /// The lines that the header was read from.
  Names header_lines;
  /// The other lines of text above the rows.
  Names titles;
  /// How many lines lie above the rows.
  std::size_t leading_lines = 0;
  std::size_t columns = 0;
  /// Whether something shows that the comma of "1,234" would be a decimal mark.
  bool decimal_comma = false;
  /// The comma or the point, if the numbers show that it separates thousands.
  char thousands_mark = '\0';
  /// There is no header, and every row is like "12,5": one number, or two.
  bool comma_is_ambiguous = false;
};

TableLayout find_layout(std::string_view head, const NameTest& is_name);

/// Whether a comment among the rows heads a table with other columns or units than `layout`'s.
bool is_other_header(std::string_view comment, const TableLayout& layout, const NameTest& is_name);

}  // namespace zmelt::text
