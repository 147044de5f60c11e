// A trace as a plain table: CSV or TSV, LAMMPS's `fix ave/time` and `fix print`, LPMD's monitor.
#include <fmt/format.h>

#include <algorithm>

#include "runs_reader/column_names.hpp"
#include "runs_reader/read_runs.hpp"
#include "text/fields.hpp"
#include "text/table_reader.hpp"
#include "traces/columns.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

bool is_only_in_runs_tables(std::string_view name) {
  using runs::Quantity;
  const std::optional<runs::ColumnMeaning> meaning = runs::column_meaning(name);
  return meaning && !meaning->vague &&
         (meaning->quantity == Quantity::waiting_time || meaning->quantity == Quantity::melted ||
          meaning->quantity == Quantity::censored);
}

text::NameTest name_test(const Options& options) {
  return [wanted = text::lower_case(options.column)](std::string_view name) {
    return read_heading(name).meaning != Role::other || has_lammps_prefix(name) ||
           is_only_in_runs_tables(name) || (!name.empty() && text::lower_case(name) == wanted);
  };
}

std::size_t first_column_for(const ColumnNames& names, Role role) {
  const auto found =
      std::ranges::find(names, role, [](const auto& name) { return read_heading(name).meaning; });
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

bool is_trace_table(text::LineReader& lines, const Options& options) {
  text::LineReader head(lines.name(), lines.peek(text::TableReader::head_bytes));
  try {
    text::TableReader table(head, name_test(options));
    const ColumnNames& names = table.layout().header;
    const auto has = [&](Role role) { return first_column_for(names, role) < names.size(); };
    if (std::ranges::any_of(names, is_only_in_runs_tables)) {
      return false;
    }
    if (!options.column.empty() || has(Role::step) ||
        (has(Role::temperature) && names.size() == 1)) {
      return true;
    }
    // Both kinds of table may have a time and a temperature.
    return table.layout().columns > 1 && (names.empty() || has(Role::time)) &&
           runs::rises_evenly(table, names.empty() ? 0 : first_column_for(names, Role::time));
  } catch (const InputError&) {
    return !options.column.empty();  // the reader will say what is wrong
  }
}

void read_trace_table(Reading& reading) {
  text::TableReader table(reading.lines, name_test(reading.options));
  ColumnNames names = table.layout().header;
  names.resize(table.layout().columns);
  if (names.empty()) {
    table.fail("this is no trace that zmelt knows: there is no table of numbers");
  }
  if (std::ranges::any_of(names, is_only_in_runs_tables)) {
    table.fail("this is a table of runs, and not a trace; `zmelt fit` reads it");
  }
  // Of a file with no header, a message should point at the first row.
  const bool headed = !table.layout().header.empty();
  bool more = headed || table.next();
  Units units = lammps_units(reading.options.units);
  units.time_ps = reading.options.time_unit.empty() ? units.time_ps : missing;
  Columns columns(reading, names, units);
  reading.used.units = true;
  const std::vector<std::string>& titles = table.layout().titles;
  if (!headed && names.size() > 1 && more &&
      table.cell(0).find_first_of(".,") != std::string_view::npos && columns.tick_ps() > 0 &&
      columns.temperature() > 0) {
    reading.warnings.emplace(
        "the first column has decimals, but was read as steps; if it is a time, give its unit as "
        "--time-unit in place of the timestep");
  }
  if (!headed && !titles.empty() && !titles.back().starts_with("# Fix print")) {
    reading.warnings.insert(text::excerpt(titles.back()) +
                            " names no known column, and was taken as a title");
  }
  bool is_empty = true;
  for (more = headed ? table.next() : more; more; more = table.next()) {
    if (table.cell(columns.temperature()).empty()) {
      reading.warnings.emplace("rows with no temperature were left out");
      continue;
    }
    is_empty = false;
    columns.add_row([&](std::size_t index, Role role) {
      const double value = table.number(index);
      if (role == Role::temperature && std::isnan(value)) {
        table.fail(index, "is not a temperature; did the run diverge?");
      }
      return value;
    });
  }
  reading.read_to_end = true;
  if (is_empty && !reading.timeline.started()) {
    table.fail(fmt::format("the temperature column, {}, is empty",
                           headed ? text::excerpt(names[columns.temperature()])
                                  : std::to_string(columns.temperature() + 1)));
  }
  columns.check_timestep();
}

}  // namespace zmelt::traces
