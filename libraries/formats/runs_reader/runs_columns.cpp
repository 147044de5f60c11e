#include "runs_reader/runs_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

constexpr std::string_view header_advice =
    "a header must name the waiting times, as in \"initial_temperature_K,waiting_time_ps\"";

constexpr std::string_view other_time_units =
    "fs ns us µs μs ms seconds femtoseconds nanoseconds microseconds";

void add_to_list(std::string& list, std::string_view name) {
  constexpr std::size_t longest = 400;
  if (list.size() < longest) {
    list += (list.empty() ? "" : ", ") + text::excerpt(name);
    list += list.size() < longest ? "" : ", ...";
  }
}

void check_bare_numbers(const text::TableReader& table) {
  const text::TableLayout& layout = table.layout();
  for (const std::string& title : layout.titles) {
    if (layout.columns > 1 ? &title == &layout.titles.back() : may_name_column(title)) {
      table.fail(fmt::format("{} names no known column; {}", text::excerpt(title), header_advice));
    }
  }
  if (layout.columns > 1) {
    table.fail(fmt::format("there are {} columns; {}", layout.columns, header_advice));
  }
  if (layout.columns == 0) {
    table.fail(fmt::format("there is no table of runs; {}", header_advice));
  }
}

/// Whether a title has one of `units`, other than beside a number as in "timestep 2 fs".
bool mentions_unit(std::string title, std::string_view units) {
  std::ranges::replace_if(
      title,
      [](char c) { return std::string_view("#()[]{}/,;:=|_\"").find(c) != std::string::npos; },
      ' ');
  title = text::lower_case(title);
  const std::vector<std::string_view> words = text::split_words(title);
  const auto is_number_at = [&](std::size_t i) {
    return i < words.size() && text::is_number(words[i]);
  };
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i].substr(0, words[i].find('.'));
    if (std::ranges::count(text::split_words(units), word) > 0 && !is_number_at(i - 1) &&
        !is_number_at(i + 1)) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool may_name_column(const std::string& title) {
  return (text::split_words(title).size() == 1 && !title.starts_with('#')) ||
         mentions_unit(title, other_time_units) || mentions_unit(title, "s step steps timesteps");
}

RunsColumns::RunsColumns(const text::TableReader& table) {
  const std::vector<std::string>& header = table.layout().header;
  if (header.empty()) {
    check_bare_numbers(table);
    place(table, {{Quantity::waiting_time, 1, false, true}, 0});
  }
  for (std::size_t index = 0; index < header.size(); ++index) {
    if (const auto meaning = column_meaning(header[index])) {
      place(table, {*meaning, index});
    }
  }
  std::string names;
  for (std::size_t index = 0; index < header.size(); ++index) {
    add_to_list(names, header[index]);
    const auto found = std::ranges::find_if(
        columns_, [&](const auto& column) { return column && column->index == index; });
    if (found == columns_.end() && !header[index].empty()) {
      add_to_list(ignored_, header[index]);
    }
  }
  const auto& time = (*this)[Quantity::waiting_time];
  if (!time) {
    table.fail(fmt::format("the columns are {}; {}", names, header_advice));
  }
  waiting_time_ = *time;
  for (const auto& column : columns_) {
    if (column && column->factor == 0) {
      table.fail(fmt::format(
          "column {}: the unit is not one that fits it, such as fs, ps, ns, K, eV or GPa",
          text::excerpt(header[column->index])));
    }
  }
  for (const std::string& title : table.layout().titles) {
    if (!time->states_unit && mentions_unit(title, other_time_units)) {
      table.fail(
          fmt::format("{} may give the unit of the waiting times; put it in their name, as in "
                      "\"waiting_time_ns\"",
                      text::excerpt(title)));
    }
  }
  const auto& window = (*this)[Quantity::window];
  if (window && window->states_unit != time->states_unit && window->factor != time->factor) {
    table.fail(fmt::format("only one of {} and {} states its unit; state both",
                           text::excerpt(header[time->index]),
                           text::excerpt(header[window->index])));
  }
}

void RunsColumns::place(const text::TableReader& table, const PlacedColumn& column) {
  auto& placed = columns_.at(static_cast<std::size_t>(column.quantity));
  const bool is_label = column.quantity == Quantity::run || column.quantity == Quantity::source;
  if (placed && placed->vague == column.vague && !is_label) {
    const std::vector<std::string>& header = table.layout().header;
    table.fail(fmt::format("the columns {} and {} mean the same; rename one",
                           text::excerpt(header[placed->index]),
                           text::excerpt(header[column.index])));
  }
  if (!placed || (placed->vague && !column.vague)) {
    placed = column;
  }
}

}  // namespace zmelt::runs
