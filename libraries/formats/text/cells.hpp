// Splits one row of a delimited table.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace zmelt::text {

/// Stands for any run of spaces and tabs.
inline constexpr char blank_delimiter = ' ';
/// For a table of one column.
inline constexpr char no_delimiter = '\0';
/// Where two fit alike, the earlier is taken: a comma may be a decimal mark, but a tab never is.
inline constexpr std::array<char, 6> delimiters = {'\t', ';',          '|',
                                                   ',',  no_delimiter, blank_delimiter};

/// The first two may also be decimal marks.
inline constexpr std::array<std::string_view, 8> thousands_separators = {
    ",", ".", " ", "'", "’", "\u00A0", "\u2009", "\u202F"};

/// Whether a cell is a mark such as "NA" or "-".
bool marks_missing(std::string_view cell);
/// With either decimal mark, and with or without separators of thousands, of which a plain blank is
/// none.
bool is_number(std::string_view cell);
/// Whether a line is not empty, not a comment, and not a rule such as "|---|---|" or Markdown's
/// fence.
bool is_row(std::string_view line);
/// Whether a line opens with "#", and not with a spreadsheet's error such as "#DIV/0!".
bool is_comment(std::string_view line);

/// The cells of a row, trimmed and unquoted as in RFC 4180.
class Cells {
 public:
  /// Returns false if a quote is still open at the end. The cells are good as long as `row` is.
  bool split(std::string_view row, char delimiter);

  std::size_t size() const { return cells_.size(); }
  std::string_view operator[](std::size_t index) const { return cells_[index]; }
  const std::vector<std::string_view>& all() const { return cells_; }
  /// The count without the empty cells at the end.
  std::size_t filled() const;

 private:
  bool take_quoted(std::string_view& rest);

  std::vector<std::string_view> cells_;
  std::string unquoted_;
};

}  // namespace zmelt::text
