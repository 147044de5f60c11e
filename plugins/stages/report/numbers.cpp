#include "numbers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "plain_text.hpp"
#include "typeset.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::report {
namespace {

constexpr std::size_t most_rows = 30;
constexpr std::size_t most_columns = 16;

double number_at(const Value& object, std::string_view key) {
  const Value* member = object.find(key);
  return member != nullptr && member->type() == Value::Type::number ? member->number() : missing;
}

/// "melting_temperature_K" as "melting temperature" and " K".
std::pair<std::string, std::string> words_and_unit(std::string key) {
  std::ranges::replace(key, '_', ' ');
  for (const auto& [unit, shown] :
       {std::pair<std::string_view, const char*>(" K per GPa", " K/GPa"),
        {" A3", " Å³"},
        {" K", " K"},
        {" eV", " eV"},
        {" GPa", " GPa"},
        {" ps", " ps"},
        {" fs", " fs"}}) {
    if (key.ends_with(unit) && key.find(" per ") > key.size() - unit.size()) {
      return {key.substr(0, key.size() - unit.size()), shown};
    }
  }
  return {key, ""};
}

std::string card(const std::string& key, bool of_z_method, const Interval& estimate) {
  auto [words, unit] = words_and_unit(key);
  if (words.starts_with("z method")) {
    words.replace(0, 2, "Z-");
  } else if (of_z_method && words == "melting temperature") {
    words.insert(0, "Z-method ");
  }
  return fmt::format("<div><dt>{}</dt><dd><b>{}{}</b>{}</dd></div>\n", html(words),
                     estimate.rounded(estimate.value), unit,
                     std::isfinite(estimate.half_width())
                         ? fmt::format("90% interval {} to {}", estimate.rounded(estimate.low),
                                       estimate.rounded(estimate.high))
                         : "no interval");
}

/// A column "x_K" has its bounds in "x_low_K" and "x_high_K", or in "x_K_low" and "x_K_high".
Interval interval_in(const Table& table, std::string name, std::size_t row) {
  const auto without = [](std::string text, std::string_view part) {
    const std::size_t at = text.find(part);
    return at == std::string::npos ? text : text.erase(at, part.size());
  };
  name = without(without(name, "_low"), "_high");
  Interval interval;
  for (const Column& column : table.columns) {
    if (row < column.numbers.size() && without(without(column.name, "_low"), "_high") == name) {
      (column.name == name                    ? interval.value
       : without(column.name, "_low") == name ? interval.low
                                              : interval.high) = column.numbers[row];
    }
  }
  return interval;
}

std::string table_cell(const Table& table, const Column& column, std::size_t row) {
  if (row < column.texts.size()) {
    return "<td class=\"text\">" + prose_html(column.texts[row]) + "</td>";
  }
  const double number = row < column.numbers.size() ? column.numbers[row] : missing;
  const bool whole = number == std::round(number) && std::abs(number) < 1e12;
  return std::isnan(number) ? "<td></td>"
         : whole            ? fmt::format("<td>{:.0f}</td>", number)
                 : "<td>" + interval_in(table, column.name, row).rounded(number) + "</td>";
}

std::string table_element(const Table& table) {
  std::string element = "<div class=\"scroll\" tabindex=\"0\"><table><caption>" + html(table.name) +
                        "</caption>\n<tr>";
  for (const Column& column : table.columns) {
    element += column.texts.empty() ? "<th>" : "<th class=\"text\">";
    for (const char c : html(column.name)) {
      element += c == '_' ? "_<wbr>" : std::string(1, c);
    }
    element += "</th>";
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    element += "</tr>\n<tr>";
    for (const Column& column : table.columns) {
      element += table_cell(table, column, row);
    }
  }
  return element + "</tr></table></div>\n";
}

}  // namespace

std::string reading_tables(const std::vector<Table>& tables) {
  std::string shown;
  for (const Table& table : tables) {
    shown += table_element(table);
  }
  return shown;
}

std::string estimate_cards(const StageResult& stage, std::size_t most) {
  std::string cards;
  const bool of_z_method =
      stage.product == MeltingPoint::product && MeltingPoint::of(stage).is_from_z_method();
  for (const auto& [key, member] : stage.summary.object()) {
    const double value = number_at(member, "value");
    if (std::isfinite(value) && most > 0) {
      --most;
      cards += card(key, of_z_method, {value, number_at(member, "low"), number_at(member, "high")});
    }
  }
  return cards.empty() ? "" : "<dl class=\"cards\">\n" + cards + "</dl>\n";
}

std::string stage_tables(const StageResult& stage) {
  std::string shown;
  std::vector<std::string> links;
  for (const Table& table : stage.tables) {
    if (table.rows() > 0 && table.rows() <= most_rows && table.columns.size() <= most_columns) {
      shown += table_element(table);
    }
    links.push_back(fmt::format("<a href=\"../{}/{}.csv\">{}.csv</a> ({} {})", url_path(stage.name),
                                url_path(table.name), html(table.name), table.rows(),
                                table.rows() == 1 ? "row" : "rows"));
  }
  return links.empty() ? ""
                       : fmt::format("{}<p class=\"note\">{}</p>\n", shown, fmt::join(links, ", "));
}

}  // namespace zmelt::report
