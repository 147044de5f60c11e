#include "zmelt/table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "zmelt/runs.hpp"

namespace zmelt {
namespace {

void append_number(std::string& csv, double number) {
  if (std::isnan(number)) {
    return;
  }
  std::array<char, 32> digits{};
  const auto written =
      std::to_chars(digits.begin(), digits.end(), number, std::chars_format::general, 15);
  csv.append(digits.begin(), written.ptr);
}

void append_text(std::string& csv, const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  // Semicolons and tabs split cells in some locales, and "#" opens a comment for some readers.
  const bool quoted = text.find_first_of(",;\t\"\r\n#") != std::string::npos;
  csv += quoted ? "\"" : "";
  csv += formula ? "'" : "";
  for (const char character : text) {
    csv.append(character == '"' ? 2 : 1, character);
  }
  csv += quoted ? "\"" : "";
}

void append_cell(Column& column, const Value& cell) {
  const bool is_text = cell.type() == Value::Type::text;
  if (is_text && column.texts.empty() &&
      std::ranges::all_of(column.numbers, [](double number) { return std::isnan(number); })) {
    column.texts.resize(column.numbers.size());
    column.numbers.clear();
  }
  if (is_text ? !column.numbers.empty() : !column.texts.empty() && !std::isnan(cell.number())) {
    throw Error("the column \"" + column.name + "\" mixes numbers and text");
  }
  if (is_text || !column.texts.empty()) {
    column.texts.push_back(is_text ? cell.text() : "");
  } else if (cell.type() == Value::Type::boolean) {
    column.numbers.push_back(cell.boolean() ? 1 : 0);
  } else {
    column.numbers.push_back(cell.number());
  }
}

}  // namespace

Table::Table(std::string table_name, const std::vector<std::string>& column_names)
    : name(std::move(table_name)) {
  for (const std::string& column_name : column_names) {
    columns.push_back({column_name, {}, {}});
  }
}

void Table::add_row(const std::vector<Value>& cells) {
  if (cells.size() != columns.size()) {
    throw Error("a row of the table \"" + name + "\" has " + std::to_string(cells.size()) +
                " cells for " + std::to_string(columns.size()) + " columns");
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    append_cell(columns[i], cells[i]);
  }
}

std::size_t Table::rows() const {
  return columns.empty() ? 0 : std::max(columns[0].numbers.size(), columns[0].texts.size());
}

const Column& Table::column(std::string_view column_name) const {
  const auto found = std::ranges::find(columns, column_name, &Column::name);
  if (found == columns.end()) {
    throw Error("the table \"" + name + "\" has no column \"" + std::string(column_name) + "\"");
  }
  return *found;
}

std::string Table::csv() const {
  std::string csv;
  const auto append_comments = [&](const std::vector<std::string>& lines) {
    for (std::string comment : lines) {
      std::ranges::replace(comment, '\n', ' ');
      std::ranges::replace(comment, '\r', ' ');
      csv += "# " + comment + "\n";
    }
  };
  append_comments(comments);
  for (const Column& each : columns) {
    append_text(csv, each.name);
    csv += &each == &columns.back() ? '\n' : ',';
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    for (const Column& each : columns) {
      if (each.texts.empty()) {
        append_number(csv, each.numbers.at(row));
      } else {
        append_text(csv, each.texts.at(row));
      }
      csv += &each == &columns.back() ? '\n' : ',';
    }
  }
  append_comments(closing_comments);
  return csv;
}

Table runs_table(std::span<const Run> runs) {
  Table table("runs", {});
  const auto add = [&](const char* name, auto Run::*field) {
    Column& column = table.columns.emplace_back(Column{name, {}, {}});
    column.numbers.reserve(runs.size());
    for (const Run& run : runs) {
      column.numbers.push_back(static_cast<double>(run.*field));
    }
  };
  add("initial_temperature_K", &Run::initial_temperature_K);
  add("run", &Run::index);
  add("melted", &Run::melted);
  add("waiting_time_ps", &Run::waiting_time_ps);
  add("window_ps", &Run::window_ps);
  add("solid_temperature_K", &Run::solid_temperature_K);
  add("liquid_temperature_K", &Run::liquid_temperature_K);
  add("energy_eV", &Run::energy_eV);
  add("solid_pressure_GPa", &Run::solid_pressure_GPa);
  add("liquid_pressure_GPa", &Run::liquid_pressure_GPa);
  if (std::ranges::any_of(runs, [](const Run& run) { return !run.source.empty(); })) {
    Column& column = table.columns.emplace_back(Column{"source", {}, {}});
    for (const Run& run : runs) {
      column.texts.push_back(run.source);
    }
  }
  return table;
}

}  // namespace zmelt
