// Finds where a delimited table starts and how it is written, from the head of its file.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "text/cells.hpp"

namespace zmelt::text {

/// Whether a cell is a column name that the caller knows. This tells the header from a title.
using NameTest = std::function<bool(std::string_view)>;

struct TableLayout {
  char delimiter = no_delimiter;
  /// Empty if no line has a name that is known.
  std::vector<std::string> header;
  /// Without a header, the lines of text above the numbers.
  std::vector<std::string> titles;
  /// The header and everything above it or, without one, everything above the numbers.
  std::size_t leading_lines = 0;
  std::size_t columns = 0;
  /// Whether something shows that the comma of "1,234" would be a decimal mark.
  bool decimal_comma = false;
  /// There is no header, and every row is like "12,5": one number, or two.
  bool comma_is_ambiguous = false;
};

TableLayout find_layout(std::string_view head, const NameTest& is_name);

/// Whether a comment among the rows heads a table with other columns or units than `layout`'s.
bool is_other_header(std::string_view comment, const TableLayout& layout, const NameTest& is_name);

/// Whether the comma of a number might separate thousands, as in "13,300" but not in "0,300".
bool may_group_thousands(std::string_view number);

}  // namespace zmelt::text
