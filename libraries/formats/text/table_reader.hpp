// Reads a table row by row as people save it: with commas, semicolons, tabs, bars or blanks between
// the cells, decimal points or commas, quotes, a title, comments, empty rows and repeated headers.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "text/cells.hpp"
#include "text/line_reader.hpp"
#include "text/table_layout.hpp"

namespace zmelt::text {

/// Its members throw InputError, with the file and the line, for what is malformed or ambiguous.
class TableReader {
 public:
  /// How much of the file decides the layout.
  static constexpr std::size_t head_bytes = std::size_t{1} << 16;

  /// Reads up to the first row. `lines` must outlive the reader.
  TableReader(LineReader& lines, const NameTest& is_name);

  const TableLayout& layout() const { return layout_; }
  /// Has `notice` called with each comment that `next` passes.
  void on_comment(std::function<void(std::string_view)> notice) { notice_ = std::move(notice); }
  /// Moves to the next row, or returns false at the end.
  bool next();
  /// Without the apostrophe that keeps a spreadsheet from running text as a formula.
  std::string_view cell(std::size_t column) const;
  /// `missing` for an empty cell and for marks such as "NA".
  double number(std::size_t column);
  /// The same for `text`, which is part of that column's cell.
  double number(std::size_t column, std::string_view text);

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(cause); }
  /// Names the column and shows its cell, which `cause` follows: "is not a number".
  [[noreturn]] void fail(std::size_t column, std::string_view cause) const;

 private:
  void pass_comment(std::string_view line) const;
  void split_row(std::string_view line);

  LineReader& lines_;
  NameTest is_name_;
  TableLayout layout_;
  std::function<void(std::string_view)> notice_;
  Cells cells_;
  std::string joined_lines_;
  /// The first decimal mark met; a table may use only one.
  char decimal_mark_ = '\0';
};

}  // namespace zmelt::text
