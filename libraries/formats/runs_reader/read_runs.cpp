#include "runs_reader/read_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "runs_reader/row_reader.hpp"
#include "runs_reader/tied_times.hpp"
#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

bool is_column_name(std::string_view name) { return column_meaning(name).has_value(); }

constexpr std::size_t exact_rows = 8;
constexpr std::size_t most_sampled_rows = 200;
/// Fewer sorted waiting times could pass for a clock by chance.
constexpr std::size_t least_rough_rows = 20;

double number_in(text::TableReader& table, std::size_t column) {
  try {
    return table.number(column);
  } catch (const InputError&) {
    return missing;  // whoever reads the row will say what is wrong
  }
}

bool is_exactly_even(const std::vector<double>& times) {
  const auto is_uneven = [&](double earlier, double later) {
    return !(std::abs(later - earlier - (times[1] - times[0])) < 0.01 * (times[1] - times[0]));
  };
  return times.size() >= 5 && std::ranges::adjacent_find(times, is_uneven) == times.end();
}

/// Rounding keeps each time within a step, or a last digit, of the line through the ends.
bool is_even_but_for_rounding(const std::vector<double>& times) {
  if (times.size() < least_rough_rows || !std::ranges::is_sorted(times)) {
    return false;
  }
  const double range = times.back() - times.front();
  const double step = range / static_cast<double>(times.size() - 1);
  double least_rise = HUGE_VAL;
  double most_astray = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (std::isnan(times[i])) {
      return false;
    }
    least_rise =
        times[i] > times[i - 1] ? std::min(least_rise, times[i] - times[i - 1]) : least_rise;
    most_astray =
        std::max(most_astray, std::abs(times[i] - times[0] - step * static_cast<double>(i)));
  }
  return range > 10 * least_rise && most_astray <= std::max(step, least_rise);
}

/// A trace, too, has the columns "time" and "temperature". Its times rise in even steps or, if the
/// timestep varies, at least rise while the temperature keeps changing.
bool may_be_trace(std::string_view head, const std::string& name) {
  text::LineReader lines(name, head);
  text::TableReader table(lines, is_column_name);
  const RunsColumns columns(table);
  const std::optional<PlacedColumn>& temperature = columns[Quantity::initial_temperature];
  if (!columns.waiting_time().vague || !temperature || columns[Quantity::melted] ||
      columns[Quantity::censored]) {
    return false;
  }
  std::vector<double> times;
  std::set<std::string> temperatures;
  std::size_t rises = 0;
  while (times.size() < most_sampled_rows && table.next()) {
    const double time = number_in(table, columns.waiting_time().index);
    rises += !times.empty() && time >= times.back() ? 1U : 0U;
    times.push_back(time);
    temperatures.emplace(table.cell(temperature->index));
  }
  const bool wanders = temperature->vague && times.size() >= least_rough_rows &&
                       10 * rises >= 9 * times.size() && 4 * temperatures.size() > times.size();
  const bool rounded = is_even_but_for_rounding(times);
  times.resize(std::min(times.size(), exact_rows));
  return wanders || rounded || is_exactly_even(times);
}

void check_ties(const text::LineReader& lines, std::span<const std::size_t> line_numbers,
                RunsFile& file) {
  const Tie tie = tie_at_longest_time(file.runs);
  if (tie.runs == 0) {
    return;
  }
  const std::string cause = fmt::format(
      "{} runs share the longest time, {:.12g} ps, as if they were stopped there unmelted",
      tie.runs, file.runs[tie.place].waiting_time_ps);
  const std::string advice =
      "add a column \"melted\" or \"window_ps\", the setting \"window_ps\" or the option "
      "--window-ps";
  if (tie.stands_out) {
    lines.fail_at(line_numbers[tie.place], cause + "; " + advice);
  }
  file.warnings.push_back(cause + ", but count as melts; to settle it, " + advice);
}

}  // namespace

bool rises_evenly(text::TableReader& table, std::size_t column) {
  std::vector<double> times;
  while (times.size() < most_sampled_rows && table.next()) {
    times.push_back(number_in(table, column));
    if (times.size() == exact_rows && is_exactly_even(times)) {
      return true;
    }
  }
  return is_exactly_even(times) || is_even_but_for_rounding(times);
}

RunsFile read_runs(text::LineReader& lines, double window_ps) {
  const bool trace = may_be_trace(lines.peek(text::TableReader::head_bytes), lines.name());
  text::TableReader table(lines, is_column_name);
  if (trace) {
    table.fail(
        "the times rise from row to row, as in a temperature trace; if they are waiting times, "
        "name their column \"waiting_time\" with its unit; if it is a trace, use `zmelt detect` or "
        "set \"contents\" to \"traces\"");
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
  std::vector<std::size_t> line_numbers;
  while (table.next()) {
    file.runs.push_back(rows.read());
    line_numbers.push_back(lines.line_number());
  }
  if (file.runs.empty()) {
    table.fail("the table has no rows");
  }
  if (!columns[Quantity::melted] && !columns[Quantity::censored]) {
    check_ties(lines, line_numbers, file);
  }
  if (!columns.waiting_time().states_unit) {
    file.warnings.emplace_back("the waiting times state no unit, and were read as ps");
  }
  if (const text::Names& titles = table.layout().titles;
      !titles.empty() && table.layout().header.empty()) {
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
