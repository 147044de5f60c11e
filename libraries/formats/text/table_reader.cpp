#include "text/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/fields.hpp"
#include "zmelt/value.hpp"

namespace zmelt::text {

TableReader::TableReader(LineReader& lines, const NameTest& is_name)
    : lines_(lines), is_name_(is_name), layout_(find_layout(lines.peek(head_bytes), is_name)) {
  for (std::size_t i = 0; i < layout_.leading_lines; ++i) {
    lines_.next();
  }
  if (layout_.thousands_mark != '\0') {
    decimal_mark_ = layout_.thousands_mark == ',' ? '.' : ',';
  }
  if (layout_.comma_is_ambiguous) {
    lines_.fail_at(lines_.line_number() + 1,
                   "the comma may be a decimal mark or stand between two columns; add a header "
                   "line that names the columns");
  }
}

bool TableReader::next() {
  while (const auto line = lines_.next()) {
    if (!is_row(*line)) {
      if (is_comment(*line)) {
        pass_comment(*line);
      }
      continue;
    }
    if (std::ranges::count(layout_.header_lines, trim(*line)) > 0) {
      continue;
    }
    split_row(*line);
    if (cells_.filled() == 0 || std::ranges::equal(cells_.all(), layout_.header)) {
      continue;
    }
    if (cells_.size() < layout_.columns || cells_.filled() > layout_.columns) {
      fail(fmt::format("the table has {} columns, but this row has {}", layout_.columns,
                       cells_.size()));
    }
    return true;
  }
  return false;
}

std::string_view TableReader::cell(std::size_t column) const {
  const std::string_view text = cells_[column];
  const bool guarded = text.size() > 1 && text[0] == '\'' &&
                       std::ranges::count(std::string_view("=+-@\t\r\n"), text[1]) > 0;
  return text.substr(guarded ? 1 : 0);
}

double TableReader::number(std::size_t column) { return number(column, cell(column)); }

double TableReader::number(std::size_t column, std::string_view text) {
  text = trim(text);
  if (text.empty()) {
    return missing;
  }
  const auto found = std::ranges::find_if(text, [](char c) { return c == '.' || c == ','; });
  const char mark = found == text.end() ? '.' : *found;
  const std::optional<double> value = parse_number(text, mark);
  if (!value || mark == layout_.thousands_mark) {
    for (const std::string_view separator : thousands_separators) {
      // A comma or a point may be a decimal mark, and a blank may part the cells of a faulty row.
      const bool may_separate = separator == "," || separator == "."
                                    ? separator[0] == layout_.thousands_mark
                                    : separator != " " || layout_.delimiter != no_delimiter;
      if (const std::string plain = without_thousands(text, separator);
          may_separate && !plain.empty()) {
        return number(column, plain);
      }
    }
  }
  if (!value) {
    if (!marks_missing(text)) {
      fail(column, "is not a number");
    }
    return missing;
  }
  if (found != text.end() && mark != decimal_mark_) {
    if (decimal_mark_ != '\0') {
      fail(column, fmt::format("has \"{}\" where other numbers have \"{}\"; use one decimal mark, "
                               "and remove the other if it separates thousands",
                               mark, decimal_mark_));
    }
    if (mark == ',' && !layout_.decimal_comma && !without_thousands(text, ",").empty()) {
      fail(column,
           "is ambiguous: the comma may mark decimals or thousands; use a decimal point and no "
           "thousands separator");
    }
    decimal_mark_ = mark;
  }
  return *value;
}

void TableReader::fail(std::size_t column, std::string_view cause) const {
  const std::string name =
      layout_.header.empty() ? std::to_string(column + 1) : excerpt(layout_.header[column]);
  fail(fmt::format("column {}: {} {}", name, excerpt(cell(column)), cause));
}

void TableReader::pass_comment(std::string_view line) const {
  if (is_other_header(line, layout_, is_name_)) {
    fail(
        fmt::format("{} names other columns or units than the rows above have; split the file "
                    "here, or remove the line if it is no header",
                    excerpt(trim(line))));
  }
  if (notice_) {
    notice_(line);
  }
}

void TableReader::split_row(std::string_view line) {
  if (cells_.split(line, layout_.delimiter)) {
    return;
  }
  // A quoted cell may hold line breaks.
  constexpr std::size_t most_lines = 100;
  const std::size_t first_line = lines_.line_number();
  joined_lines_ = line;
  do {
    const auto more = lines_.next();
    if (!more || lines_.line_number() > first_line + most_lines) {
      lines_.fail_at(first_line, "a quote opens here and does not close");
    }
    joined_lines_.append("\n").append(*more);
  } while (!cells_.split(joined_lines_, layout_.delimiter));
}

}  // namespace zmelt::text
