#include "cli/melt_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace zmelt::cli {
namespace {

Value text_or_null(const std::string& text) { return text.empty() ? Value() : text; }

std::string in_words(const Interval& estimate) {
  return std::isfinite(estimate.value) ? estimate.in_words("") : "";
}

/// An estimate "x_K" becomes the cells "x_K", "x_low_K" and "x_high_K", and a list becomes one
/// text.
Value::Object cells_of(const Value& record) {
  Value::Object cells;
  for (const auto& [key, member] : record.object()) {
    if (member.type() == Value::Type::object) {
      const std::size_t unit = key.rfind('_');
      cells.emplace_back(key, member.at("value"));
      for (const char* end : {"low", "high"}) {
        cells.emplace_back(fmt::format("{}_{}{}", key.substr(0, unit), end, key.substr(unit)),
                           member.at(end));
      }
    } else if (member.type() == Value::Type::list) {
      std::string joined;
      for (const Value& sentence : member.list()) {
        joined += (joined.empty() ? "" : " ") + sentence.text();
      }
      cells.emplace_back(key, joined);
    } else {
      cells.emplace_back(key, member.is_null() ? "" : member);
    }
  }
  return cells;
}

}  // namespace

std::string about(const std::string& subject, const std::string& message) {
  return message.starts_with(subject + ": ") ? message : subject + ": " + message;
}

std::string MeltTable::Row::label() const {
  return material().empty() ? potential : fmt::format("{} with {}", material(), potential);
}

Value MeltTable::Row::record() const {
  return Value::Object{{"potential", potential},
                       {"element", text_or_null(element)},
                       {"formula", text_or_null(formula)},
                       {"pressure_GPa", point.pressure_GPa},
                       {"crystal", text_or_null(point.crystal)},
                       {"melting_temperature_K", point.melting_temperature_K.summary()},
                       {"latent_heat_eV", point.latent_heat_eV.summary()},
                       {"volume_change_A3", point.volume_change_A3.summary()},
                       {"method", text_or_null(method)},
                       {"coexistence_temperature_K", coexistence_K.summary()},
                       {"folder", text_or_null(folder)},
                       {"warnings", Value::List(warnings.begin(), warnings.end())},
                       {"failure", text_or_null(failure)}};
}

void MeltTable::add(const MeltArguments& arguments, const MeltOutcome& outcome) {
  Row common{arguments.pair_style.value_or(arguments.potential_file),
             arguments.has_structure() ? "" : arguments.element.value_or(""),
             "",
             {missing}};
  common.failure = outcome.failure;
  common.folder = outcome.folder;
  for (const StageResult& stage : outcome.results) {
    std::ranges::copy_if(
        stage.warnings, std::back_inserter(common.warnings),
        [&](const std::string& w) { return std::ranges::count(common.warnings, w) == 0; });
  }
  std::vector<Row> own;
  for (const StageResult& stage : outcome.results) {
    const MeltingPoint found = MeltingPoint::of(stage);
    for (const CurvePoint& point : found.curve) {
      const auto known = std::ranges::find(own, point.pressure_GPa,
                                           [](const Row& row) { return row.point.pressure_GPa; });
      Row& row = known == own.end() ? own.emplace_back(common) : *known;
      if (row.method.empty() || (std::isnan(row.point.melting_temperature_K.value) &&
                                 std::isfinite(point.melting_temperature_K.value))) {
        row.point = point;
        row.method = stage.plugin;
        row.formula = found.formula;
      }
      // Coexistence has the last word: it can refute a value, or stand in for a missing one.
      row.failure = point.failure;
      if (stage.product == MeltingPoint::final_product) {
        row.coexistence_K = point.melting_temperature_K;
      }
    }
  }
  if (own.empty()) {
    own = {common};
  }
  std::ranges::move(own, std::back_inserter(rows_));
}

Value::List MeltTable::records() const {
  Value::List all(rows_.size());
  std::ranges::transform(rows_, all.begin(), &Row::record);
  return all;
}

Table MeltTable::table() const {
  std::vector<std::string> names;
  std::ranges::transform(cells_of(Row{}.record()), std::back_inserter(names),
                         [](const auto& cell) { return cell.first; });
  Table table("table", names);
  for (const Row& row : rows_) {
    std::vector<Value> cells;
    std::ranges::transform(cells_of(row.record()), std::back_inserter(cells),
                           [](const auto& cell) { return cell.second; });
    table.add_row(cells);
  }
  return table;
}

Figure MeltTable::figure() const {
  const bool has_curves = std::ranges::any_of(rows_, [&](const Row& row) {
    return !row.folder.empty() && std::ranges::count(rows_, row.folder, &Row::folder) > 1;
  });
  Panel panel{has_curves ? "Pressure (GPa)" : "Latent heat (eV an atom)", "T_m (K)"};
  for (const Row& row : rows_) {
    const Interval& melting_K = row.point.melting_temperature_K;
    if (std::isnan(melting_K.value)) {
      continue;
    }
    if (panel.series.empty() || panel.series.back().label != row.label()) {
      panel.series.push_back({row.label(), Series::Style::points, {}, {}});
    }
    Series& series = panel.series.back();
    series.x.push_back(has_curves ? row.point.pressure_GPa : row.point.latent_heat_eV.value);
    series.y.push_back(melting_K.value);
    series.low.push_back(melting_K.low);
    series.high.push_back(melting_K.high);
  }
  return {"melting-points", "Melting points", "Bars are 90% intervals.", {panel}};
}

StageResult MeltTable::described() const {
  const bool has_coexistence = std::ranges::any_of(rows_, [](const Row& row) {
    return std::isfinite(row.coexistence_K.value) &&
           row.coexistence_K.value != row.point.melting_temperature_K.value;
  });
  Table table("For one atom, with 90% intervals",
              {"Potential", "Crystal", "P (GPa)", "T_m (K)", "Latent heat (eV)",
               "Change of volume (Å³)", "T_m by coexistence (K)"});
  StageResult result;
  std::size_t found = 0;
  for (const Row& row : rows_) {
    const CurvePoint& point = row.point;
    const bool has_value = std::isfinite(point.melting_temperature_K.value);
    found += has_value ? 1U : 0U;
    table.add_row({row.potential,
                   point.crystal + (point.crystal.empty() ? "" : " ") + row.material(),
                   std::isnan(point.pressure_GPa) ? "" : fmt::format("{:g}", point.pressure_GPa),
                   (has_value ? in_words(point.melting_temperature_K) : "none") +
                       (has_value && !row.failure.empty() ? ", see the warnings" : ""),
                   in_words(point.latent_heat_eV), in_words(point.volume_change_A3),
                   in_words(row.coexistence_K)});
    // A stage that is incomplete has said why among its warnings.
    for (const std::string& warning :
         row.warnings.empty() && !row.failure.empty() ? std::vector{row.failure} : row.warnings) {
      if (const std::string said = about(row.label(), warning);
          std::ranges::count(result.warnings, said) == 0) {
        result.warnings.push_back(said);
      }
    }
  }
  table.columns.resize(table.columns.size() - (has_coexistence ? 0 : 1), {});
  result.name = result.plugin = "table";
  result.findings = {
      "The table is table.csv. It names each row's folder, which has a report of its own."};
  result.figures = {figure()};
  result.answer = {"The melting points",
                   50,
                   fmt::format("{} of {} were found.", found, rows_.size()),
                   "The intervals cover statistics, and not the cells' size, a potential's own "
                   "error, or crystals that were not tried.",
                   result.figures[0].name,
                   {table}};
  return result;
}

}  // namespace zmelt::cli
