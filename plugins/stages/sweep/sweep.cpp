// Repeats the earlier stages over lattice constants, cell sizes or any numeric setting, and gathers
// the melting points in one table and one figure.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "zmelt/melting_point.hpp"
#include "zmelt/system.hpp"

namespace zmelt {
namespace {

class Sweep final : public Stage {
 public:
  explicit Sweep(const Settings& settings) {
    const std::array keys = {"lattice_constants_A", "cells", "values"};
    const auto given = [&](const char* key) { return settings.has(key); };
    if (std::ranges::count_if(keys, given) != 1 || given("setting") != given("values")) {
      settings.fail(
          "", "give one of \"lattice_constants_A\", \"cells\", or \"setting\" with \"values\"");
    }
    const std::string key = *std::ranges::find_if(keys, given);
    values_ = settings.numbers(key);
    if (key == "values") {
      pointer_ = settings.text("setting");
      column_ = "value";
    } else {
      column_ = key == "cells" ? "cells" : "lattice_constant_A";
      pointer_ = key == "cells" ? "/system/lattice/cells" : "/system/lattice/constant_A";
    }
  }

  std::vector<Variant> variants() const override {
    std::vector<Variant> all;
    all.reserve(values_.size());
    for (const double value : values_) {
      all.push_back({fmt::format("{}", value), pointer_,
                     column_ == "cells" ? Value(Value::List(3, value)) : Value(value),
                     column_ == "cells" ? "/system/cells" : ""});
    }
    return all;
  }

  StageResult run(StageContext& context) override {
    Table table = tabulate(context.inputs());
    StageResult result;
    result.summary = Value::Object{{"setting", pointer_}, {"points", values_.size()}};
    for (std::size_t row = 0; row < values_.size(); ++row) {
      const MeltingPoint point = MeltingPoint::of(*context.inputs().at(row));
      const std::string place = fmt::format("With {} = {:g}", setting_name(), values_[row]);
      if (std::isnan(point.melting_temperature_K.value)) {
        result.warnings.push_back(place + " there is no melting point.");
      } else {
        result.findings.push_back(fmt::format("{}, {}.", place, point.in_words()));
      }
    }
    std::vector<std::string> sentences = result.findings;
    if (sentences.size() > 3) {
      sentences = {sentences.front(), sentences.back()};
    }
    const bool of_z_method = std::ranges::all_of(context.inputs(), [](const StageResult* input) {
      return MeltingPoint::of(*input).is_from_z_method();
    });
    if (of_z_method) {
      result.findings.emplace_back(MeltingPoint::caveat);
      sentences.emplace_back(MeltingPoint::caveat);
    }
    result.figures.push_back(draw(table, of_z_method));
    result.answer = {result.figures[0].title, 45, fmt::to_string(fmt::join(sentences, " ")), "",
                     "sweep"};
    result.tables.push_back(std::move(table));
    return result;
  }

 private:
  std::string setting_name() const { return pointer_.substr(pointer_.rfind('/') + 1); }

  Table tabulate(const std::vector<const StageResult*>& points) const {
    Table table("sweep", {column_, "atoms", "melting_temperature_K", "melting_temperature_low_K",
                          "melting_temperature_high_K", "superheating_limit_K",
                          "superheating_limit_low_K", "superheating_limit_high_K", "pressure_GPa",
                          "pressure_low_GPa", "pressure_high_GPa"});
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const StageResult& input = *points.at(i);
      const MeltingPoint point = MeltingPoint::of(input);
      std::vector<Value> row = {values_[i], input.system ? Value(input.system->atoms()) : Value()};
      for (const Interval& each :
           {point.melting_temperature_K, point.superheating_limit_K, point.pressure_GPa}) {
        row.insert(row.end(), {each.value, each.low, each.high});
      }
      table.add_row(row);
    }
    return table;
  }

  Figure draw(const Table& table, bool of_z_method) const {
    Figure figure{"sweep", "Melting point against " + pointer_,
                  "Bars are 90% intervals of the statistical error alone."};
    Panel panel{setting_name(), "Temperature (K)"};
    std::vector<double> x = values_;
    if (of_z_method && column_ == "lattice_constant_A") {
      figure.title = "Melting curve";
      panel.x_label = "Pressure of the liquid (GPa)";
      x = table.column("pressure_GPa").numbers;
    } else if (of_z_method && column_ == "cells") {
      figure.title = "Melting point against cell size";
      panel.x_label = "1000 / atoms";
      std::ranges::transform(table.column("atoms").numbers, x.begin(),
                             [](double n) { return 1000 / n; });
    }
    const auto add = [&](const char* label, const std::string& stem) {
      panel.series.push_back({label, Series::Style::points, x, table.column(stem + "_K").numbers,
                              table.column(stem + "_low_K").numbers,
                              table.column(stem + "_high_K").numbers});
    };
    add(of_z_method ? "The Z-method's T_m" : "T_m", "melting_temperature");
    if (of_z_method) {
      add("Superheating limit", "superheating_limit");
    }
    figure.panels.push_back(std::move(panel));
    return figure;
  }

  std::string pointer_;
  std::string column_;
  std::vector<double> values_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<Sweep>(
      "sweep", "Repeats all earlier stages over a list of values, and gathers the melting points.",
      {setting::input(MeltingPoint::product,
                      "The melting-point, z-curve or free-energy stage to gather.")
           .sized(1, 1),
       setting::series("lattice_constants_A",
                       "For a melting curve, T_m against pressure. For a structure, sweep the "
                       "setting /system/scale.")
           .in("Å")
           .above(0)
           .sized(1, 200)
           .optional(),
       setting::series("cells", "Cells along each side, for the finite-size trend.")
           .at_least(1)
           .sized(1, 200)
           .optional(),
       setting::text("setting", "Any other number to vary, as a JSON pointer like that of --set.")
           .optional(),
       setting::series("values", "The values of \"setting\".").sized(1, 200).optional()});
}
