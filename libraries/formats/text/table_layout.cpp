#include "text/table_layout.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "text/fields.hpp"
#include "text/find_header.hpp"

namespace zmelt::text {
namespace {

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

/// Which mark is for decimals, and which for thousands. "13,300" alone does not tell.
void find_marks(Lines rows, TableLayout& layout) {
  // Spreadsheets write semicolons where the comma is the decimal mark.
  layout.decimal_comma = layout.delimiter == ';';
  bool decimal_point = false;
  Cells cells;
  for (const std::string_view row : rows) {
    // Once the point is known to mark decimals, only a comma within a cell can add anything.
    const char telling = layout.delimiter == ',' ? '"' : ',';
    if (!is_row(row) || (decimal_point && row.find(telling) == row.npos)) {
      continue;
    }
    cells.split(row, layout.delimiter);
    for (const std::string_view cell : cells.all()) {
      const std::size_t at = std::min(cell.find(','), cell.find('.'));
      if (at == cell.npos) {
        continue;
      }
      const char mark = cell[at];
      const auto may_group = [&] { return !without_thousands(cell, {&mark, 1}).empty(); };
      bool& is_decimal = mark == ',' ? layout.decimal_comma : decimal_point;
      if (parse_number(cell, mark)) {
        is_decimal = is_decimal || !may_group();
      } else if (may_group() && is_number(cell)) {
        layout.thousands_mark = mark;
      }
    }
  }
  if (layout.thousands_mark == '\0' && layout.delimiter == ',' && decimal_point &&
      !layout.decimal_comma) {
    layout.thousands_mark = ',';
  }
}

}  // namespace

bool is_other_header(std::string_view comment, const TableLayout& layout, const NameTest& is_name) {
  const auto is_same = [&](std::string_view line) {
    return split_words(line) == split_words(comment);
  };
  if (std::ranges::any_of(layout.header_lines, is_same)) {
    return false;
  }
  if ((!layout.header.empty() && units_in(comment, layout.columns)) ||
      (!layout.header.empty() && column_comment(layout.header_lines[0]) &&
       column_comment(comment))) {
    return true;
  }
  return std::ranges::any_of(header_readings(comment, is_name), [&](const HeaderReading& reading) {
    const Names& names = reading.names;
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
  for (const std::string_view line : Lines(lines).first(layout.leading_lines)) {
    if (!trim(line).empty() && !line.starts_with("sep=") &&
        std::ranges::count(layout.header_lines, trim(line)) == 0) {
      layout.titles.emplace_back(trim(line));
    }
  }
  find_marks(Lines(lines).subspan(layout.leading_lines), layout);
  return layout;
}

}  // namespace zmelt::text
