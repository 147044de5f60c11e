// Repeats the earlier stages over lattice constants, cell sizes or any numeric setting, and gathers
// one stage's results in one table.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "gather.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::sweep {

std::string Repetitions::setting_name() const { return pointer.substr(pointer.rfind('/') + 1); }

std::string Repetitions::place(std::size_t repetition) const {
  return fmt::format("With {} = {:g}", setting_name(), values[repetition]);
}

namespace {

class Sweep final : public Stage {
 public:
  explicit Sweep(const Settings& settings)
      : latency_ps_(settings.has("latency_ps") ? settings.number("latency_ps") : missing) {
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
    const Repetitions repetitions{pointer_, column_, values_, context.inputs()};
    const StageResult& first = *repetitions.results.front();
    StageResult result = MeltingPoint::is_offered_by(first) ? gather_melting_points(repetitions)
                         : first.product == "runs"          ? gather_runs(repetitions, latency_ps_)
                                                            : gather_summaries(repetitions);
    result.summary["setting"] = pointer_;
    result.summary["points"] = values_.size();
    return result;
  }

 private:
  double latency_ps_;
  std::string pointer_;
  std::string column_;
  std::vector<double> values_;
};

}  // namespace
}  // namespace zmelt::sweep

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<sweep::Sweep>(
      "sweep", "Repeats all earlier stages over a list of values, and gathers the results.",
      {setting::input("", "The stage whose results are gathered.").sized(1, 1),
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
       setting::series("values", "The values of \"setting\".").sized(1, 200).optional(),
       setting::number("latency_ps",
                       "For an input of runs: the time from which the nucleation rate is counted. "
                       "By default it is found from the runs.")
           .in("ps")
           .at_least(0)
           .optional()});
}
