#include "text/table_layout.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "text/fields.hpp"

namespace zmelt::text {
namespace {

using Lines = std::span<const std::string_view>;

/// Where two fit alike, the earlier is taken: a comma may be a decimal mark, but a tab never is.
constexpr std::array<char, 6> delimiters = {'\t', ';', '|', ',', no_delimiter, blank_delimiter};
constexpr std::size_t most_leading_lines = 200;

bool is_number(std::string_view cell) { return parse_number(cell) || parse_number(cell, ','); }
bool is_row(std::string_view line) { return !trim(line).empty() && !is_comment(line); }

/// The number of columns of a line that holds numbers only, or 0.
std::size_t count_numbers(std::string_view line, char delimiter) {
  Cells cells;
  const auto fits = [](std::string_view cell) { return cell.empty() || is_number(cell); };
  return cells.split(line, delimiter) && std::ranges::all_of(cells.all(), fits) ? cells.filled()
                                                                                : 0;
}

bool holds_numbers(std::string_view line) {
  return std::ranges::any_of(delimiters, [&](char each) { return count_numbers(line, each) > 0; });
}

/// Whether a line above bare numbers is one of them, however faulty, and not a title.
bool is_meant_as_value(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  const auto is_value = [](std::string_view word) {
    return is_number(word.substr(word.starts_with('>') ? 1 : 0)) || marks_missing(word) ||
           word.starts_with('#') || lower_case(word) == "inf";
  };
  return is_row(line) && words.size() <= 2 && std::ranges::any_of(words, is_value);
}

/// Empty if the line cannot be the header of the rows `below` with this delimiter.
std::vector<std::string> split_header(std::string_view line, char delimiter, Lines below) {
  const bool commented = is_comment(line);
  Cells cells;
  if (!cells.split(commented ? trim(line).substr(1) : line, delimiter) ||
      std::ranges::any_of(cells.all(), is_number)) {
    return {};
  }
  std::vector<std::string> names;
  for (const std::string_view cell : cells.all()) {
    const bool is_unit = delimiter == blank_delimiter && cell.find_first_of("([") == 0;
    if (is_unit && !names.empty()) {
      names.back().append(" ").append(cell);
    } else {
      names.emplace_back(trim(cell));
    }
  }
  if (delimiter != no_delimiter && delimiter != blank_delimiter) {
    return names.size() > 1 ? names : std::vector<std::string>();
  }
  // Any sentence splits at blanks, so such a header has to match the first row.
  const auto row = std::ranges::find_if(below, is_row);
  const bool matches =
      row == below.end() || (cells.split(*row, blank_delimiter) && cells.size() == names.size());
  return matches ? names : std::vector<std::string>();
}

/// The header is the line with the most known names; of equals, the one nearest the numbers.
void find_header(Lines lines, const NameTest& is_name, TableLayout& layout) {
  std::ptrdiff_t most_known = 1;
  Cells cells;
  for (std::size_t i = 0; i < std::min(lines.size(), most_leading_lines); ++i) {
    // A header below the first row would hide the rows above it.
    if (is_row(lines[i]) && cells.split(lines[i], layout.delimiter) &&
        cells.size() >= layout.columns && std::ranges::any_of(cells.all(), is_number)) {
      return;
    }
    for (const char delimiter : delimiters) {
      std::vector<std::string> names = split_header(lines[i], delimiter, lines.subspan(i + 1));
      const std::ptrdiff_t known = std::ranges::count_if(names, std::cref(is_name));
      const bool later = layout.leading_lines <= i;
      if (known > most_known || (known == most_known && later)) {
        most_known = known;
        layout.delimiter = delimiter;
        layout.columns = names.size();
        layout.header = std::move(names);
        layout.leading_lines = i + 1;
      }
    }
  }
}

/// Lines such as "12,5" are one column if another line has no comma, or is like "12,05".
void settle_single_comma(Lines rows, TableLayout& layout) {
  bool two_columns_fit = true;
  for (const std::string_view row : rows) {
    if (!is_row(row)) {
      continue;
    }
    if (!parse_number(trim(row), ',')) {
      layout.delimiter = ',';
      layout.columns = 2;
      return;
    }
    const std::size_t comma = row.find(',');
    two_columns_fit = two_columns_fit && comma != std::string_view::npos &&
                      !(row.substr(comma).starts_with(",0") && trim(row.substr(comma)).size() > 2);
  }
  layout.comma_is_ambiguous = two_columns_fit;
}

void find_bare_numbers(Lines lines, TableLayout& layout) {
  const auto first = std::ranges::find_if(lines, holds_numbers);
  const auto start = std::find_if(lines.begin(), first, is_meant_as_value);
  layout.leading_lines = static_cast<std::size_t>(start - lines.begin());
  for (const std::string_view line : lines.first(layout.leading_lines)) {
    if (!trim(line).empty() && !line.starts_with("sep=")) {
      layout.titles.emplace_back(trim(line));
    }
  }
  if (first == lines.end()) {
    return;
  }
  for (const char delimiter : {no_delimiter, '\t', ';', '|', blank_delimiter, ','}) {
    layout.delimiter = delimiter;
    layout.columns = count_numbers(*first, delimiter);
    if (layout.columns > 0) {
      break;
    }
  }
  if (layout.delimiter == no_delimiter && parse_number(trim(*first), ',') &&
      first->find(',') != std::string_view::npos) {
    settle_single_comma(Lines(first, lines.end()), layout);
  }
}

}  // namespace

bool may_group_thousands(std::string_view number) {
  number.remove_prefix(std::min(number.find_first_of("0123456789,"), number.size()));
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4;
}

bool is_other_header(std::string_view comment, const TableLayout& layout, const NameTest& is_name) {
  return std::ranges::any_of(std::array{layout.delimiter, blank_delimiter}, [&](char delimiter) {
    const std::vector<std::string> names = split_header(comment, delimiter, {});
    if (names.size() != layout.columns || names == layout.header) {
      return false;
    }
    // A remark may hold a name such as "run", but hardly most of them, or one in its own place.
    for (std::size_t i = 0; i < layout.header.size(); ++i) {
      if (!names[i].empty() && names[i] == layout.header[i]) {
        return true;
      }
    }
    return 2 * std::ranges::count_if(names, std::cref(is_name)) > std::ssize(names);
  });
}

TableLayout find_layout(std::string_view head, const NameTest& is_name) {
  const std::vector<std::string_view> lines = split_lines(head);
  TableLayout layout;
  find_header(lines, is_name, layout);
  if (layout.header.empty()) {
    find_bare_numbers(lines, layout);
  }
  // Spreadsheets write semicolons where the comma is the decimal mark.
  layout.decimal_comma = layout.delimiter == ';';
  Cells cells;
  for (const std::string_view line : Lines(lines).subspan(layout.leading_lines)) {
    cells.split(line, layout.delimiter);
    for (const std::string_view cell : cells.all()) {
      if (cell.find(',') != cell.npos && parse_number(cell, ',') && !may_group_thousands(cell)) {
        layout.decimal_comma = true;
      }
    }
  }
  return layout;
}

}  // namespace zmelt::text
