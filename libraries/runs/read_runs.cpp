#include "runs/read_runs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runs/row_reader.hpp"
#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

bool is_column_name(std::string_view name) { return column_meaning(name).has_value(); }

/// A trace, too, has the columns "time" and "temperature", but its times rise in even steps.
bool is_trace(std::string_view head, const std::string& name) {
  text::LineReader lines(name, head);
  text::TableReader table(lines, is_column_name);
  const RunsColumns columns(table);
  if (!columns.waiting_time().vague || !columns[Quantity::initial_temperature] ||
      columns[Quantity::melted] || columns[Quantity::censored]) {
    return false;
  }
  return rises_evenly(table, columns.waiting_time().index);
}

}  // namespace

bool rises_evenly(text::TableReader& table, std::size_t column) {
  std::vector<double> times;
  while (times.size() < 8 && table.next()) {
    const std::string_view cell = table.cell(column);
    times.push_back(
        text::parse_number(cell, ',').value_or(text::parse_number(cell).value_or(missing)));
  }
  const auto is_uneven = [&](double earlier, double later) {
    return !(std::abs(later - earlier - (times[1] - times[0])) < 0.01 * (times[1] - times[0]));
  };
  return times.size() >= 5 && std::ranges::adjacent_find(times, is_uneven) == times.end();
}

RunsFile read_runs(text::LineReader& lines, double window_ps) {
  const bool trace = is_trace(lines.peek(text::TableReader::head_bytes), lines.name());
  text::TableReader table(lines, is_column_name);
  if (trace) {
    table.fail(
        "the times rise in even steps, as in a temperature trace; if they are waiting times, name "
        "their column \"waiting_time\" with its unit");
  }
  const RunsColumns columns(table);
  table.on_comment([&table](std::string_view line) {
    if (table.layout().header.empty() && may_name_column(std::string(text::trim(line)))) {
      table.fail(
          fmt::format("{} may change the unit; split the file here, and give each part a header "
                      "such as \"waiting_time_ns\"",
                      text::excerpt(line)));
    }
  });
  RowReader rows(table, columns, window_ps);
  RunsFile file;
  while (table.next()) {
    file.runs.push_back(rows.read());
  }
  if (file.runs.empty()) {
    table.fail("the table has no rows");
  }
  if (!columns.waiting_time().states_unit) {
    file.warnings.emplace_back("the waiting times state no unit, and were read as ps");
  }
  if (const std::vector<std::string>& titles = table.layout().titles; !titles.empty()) {
    file.warnings.push_back(text::excerpt(titles.back()) + " was taken as a title");
  }
  if (!columns.ignored().empty()) {
    file.warnings.push_back("these columns were not read: " + columns.ignored());
  }
  if (rows.took_window_as_unmelted()) {
    file.warnings.emplace_back(
        "runs whose time equals their window were taken as unmelted; a column \"melted\" would "
        "settle it");
  }
  if (rows.overrode_window()) {
    file.warnings.push_back(
        fmt::format("rows with a window of their own keep it, in place of {} ps", window_ps));
  }
  return file;
}

}  // namespace zmelt::runs
