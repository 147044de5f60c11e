#include "runs_reader/runs_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

constexpr std::string_view header_advice =
    "a header must name the waiting times, as in \"initial_temperature_K,waiting_time_ps\"";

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

}  // namespace

bool may_name_column(std::string title) {
  const bool comment = title.starts_with('#');
  std::ranges::replace_if(
      title, [](char c) { return std::string_view("#()[]/,;:.\"").find(c) != std::string::npos; },
      ' ');
  const bool one_word = text::split_words(title).size() == 1;
  std::ranges::replace(title, '_', ' ');
  const std::string words = " " + text::lower_case(title) + " ";
  const auto units = text::split_words(
      "fs ns us µs μs ms s seconds femtoseconds nanoseconds microseconds step steps timesteps");
  return (one_word && !comment) || std::ranges::any_of(units, [&](std::string_view unit) {
           return words.find(fmt::format(" {} ", unit)) != std::string::npos;
         });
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
      table.fail(
          fmt::format("column {}: the unit is not one of fs, ps, ns, K, eV, GPa, MPa, kbar "
                      "and bar that fits it",
                      text::excerpt(header[column->index])));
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
