// A table that a stage hands to the runtime, which writes it as CSV.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt {

/// Holds numbers or texts, never both.
struct Column {
  std::string name;
  std::vector<double> numbers;
  std::vector<std::string> texts;
};

struct ZMELT_API Table {
  /// The file's name without ".csv".
  std::string name;
  std::vector<Column> columns;
  /// Written above the header, each behind "# ".
  std::vector<std::string> comments;
  /// The same, below the last row.
  std::vector<std::string> closing_comments;

  Table(std::string table_name, const std::vector<std::string>& column_names);

  /// One number, boolean or text for each column. Null and `missing` give an empty cell.
  void add_row(const std::vector<Value>& cells);
  std::size_t rows() const;
  /// Throws Error if there is no such column.
  const Column& column(std::string_view column_name) const;
  /// RFC 4180, with numbers to 15 digits. Text that a spreadsheet would run as a formula gets a
  /// leading apostrophe.
  std::string csv() const;
};

}  // namespace zmelt
