#include "runs_reader/row_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runs/order.hpp"
#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, text::lower_case(text::trim(cell))) != words.end();
}

std::optional<bool> parse_yes_no(std::string_view cell) {
  if (is_one_of(cell, {"1", "yes", "y", "true", "t", "1.0", "1,0"})) {
    return true;
  }
  if (is_one_of(cell, {"0", "no", "n", "false", "f", "0.0", "0,0"})) {
    return false;
  }
  const double number = text::parse_number(cell).value_or(missing);
  return number == 0 || number == 1 ? std::optional(number == 1) : std::nullopt;
}

bool says_unmelted(std::string_view cell) {
  return is_one_of(cell, {"unmelted", "not melted", "no melt", "censored", "solid", "never"});
}

/// Allows for the rounding of a change of units.
bool same_time(double a_ps, double b_ps) { return std::abs(a_ps - b_ps) <= 1e-12 * b_ps; }

}  // namespace

Run RowReader::read() {
  refuse_summary_row();
  Run run;
  run.initial_temperature_K = positive_number(Quantity::initial_temperature);
  run.index = unnumbered;
  if (const auto& column = columns_[Quantity::run]) {
    run.index =
        std::max(text::parse_integer(table_.cell(column->index)).value_or(unnumbered), unnumbered);
  }
  read_outcome(run);
  run.solid_temperature_K = positive_number(Quantity::solid_temperature);
  run.liquid_temperature_K = positive_number(Quantity::liquid_temperature);
  run.energy_eV = number(Quantity::energy);
  run.solid_pressure_GPa = number(Quantity::solid_pressure);
  run.liquid_pressure_GPa = number(Quantity::liquid_pressure);
  if (const auto& column = columns_[Quantity::source]) {
    run.source = table_.cell(column->index);
  }
  return run;
}

double RowReader::number(Quantity quantity) {
  const auto& column = columns_[quantity];
  return column ? table_.number(column->index) * column->factor : missing;
}

double RowReader::positive_number(Quantity quantity) {
  const double value = number(quantity);
  if (const auto& column = columns_[quantity]; column && (value <= 0 || std::isinf(value))) {
    table_.fail(column->index, "is impossible: it must be finite and above 0");
  }
  return value;
}

std::optional<bool> RowReader::stated_outcome() const {
  std::optional<bool> melted;
  for (const Quantity quantity : {Quantity::melted, Quantity::censored}) {
    const auto& column = columns_[quantity];
    if (!column) {
      continue;
    }
    const std::string_view cell = table_.cell(column->index);
    bool stated = false;
    if (const std::optional<bool> yes = parse_yes_no(cell)) {
      stated = *yes == (quantity == Quantity::melted);
    } else if (is_one_of(cell, {"melted", "melt", "molten", "liquid"})) {
      stated = true;
    } else if (!says_unmelted(cell)) {
      table_.fail(column->index, "is neither yes nor no; write 1 or 0, yes or no, true or false");
    }
    if (melted.value_or(stated) != stated) {
      table_.fail("a run cannot be both melted and censored, or neither");
    }
    melted = stated;
  }
  return melted;
}

void RowReader::read_outcome(Run& run) {
  const std::size_t time_column = columns_.waiting_time().index;
  const std::string_view cell = table_.cell(time_column);
  const bool lower_bound = cell.starts_with('>');
  const bool never = !cell.empty() && cell[0] > '9' &&
                     (says_unmelted(cell) || is_one_of(cell, {"inf", "infinity", "∞"}));
  const double time_ps = never ? missing
                               : table_.number(time_column, cell.substr(lower_bound ? 1 : 0)) *
                                     columns_.waiting_time().factor;
  if (time_ps < 0 || std::isinf(time_ps)) {
    table_.fail(time_column, "is impossible: a time cannot be negative or infinite");
  }
  const double own_window_ps = positive_number(Quantity::window);
  run.window_ps = std::isnan(own_window_ps) ? default_window_ps_ : own_window_ps;

  const std::optional<bool> stated = stated_outcome();
  const bool timed = !std::isnan(time_ps) && !lower_bound;
  const bool at_window = same_time(time_ps, run.window_ps);
  took_window_as_unmelted_ |= !stated && timed && at_window;
  run.melted = stated.value_or(timed && !at_window);

  if (run.melted) {
    if (!timed || time_ps == 0) {
      table_.fail(time_column, "is impossible: a run that melted needs a waiting time above 0");
    }
    if (time_ps > run.window_ps && !at_window) {
      table_.fail(fmt::format("the melt at {:.12g} ps comes after the window of {:.12g} ps",
                              time_ps, run.window_ps));
    }
    run.waiting_time_ps = at_window ? run.window_ps : time_ps;
  } else if (time_ps > 0 && !at_window) {
    // As in survival analysis, the time of an unmelted run says how long it was watched.
    if (!std::isnan(own_window_ps)) {
      table_.fail(
          fmt::format("the run did not melt, yet its time of {:.12g} ps is not its window "
                      "of {:.12g} ps",
                      time_ps, own_window_ps));
    }
    run.window_ps = time_ps;
  } else if (std::isnan(run.window_ps)) {
    table_.fail(
        "the run did not melt, and nothing says how long it was watched; add a column "
        "\"window_ps\", the setting \"window_ps\" or the option --window-ps");
  }
  overrode_window_ |= default_window_ps_ > 0 && !same_time(run.window_ps, default_window_ps_);
}

void RowReader::refuse_summary_row() const {
  std::string_view label = table_.cell(0);
  label.remove_suffix(label.ends_with(':') ? 1 : 0);
  if (!label.empty() && label[0] > '9' &&
      is_one_of(label, {"total", "totals", "sum", "mean", "average", "median", "std", "sd"})) {
    table_.fail(0, "marks a summary and not a run; remove the row");
  }
}

}  // namespace zmelt::runs
