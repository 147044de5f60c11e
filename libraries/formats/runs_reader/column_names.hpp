// What the name of a column of a runs table means.
#pragma once

#include <optional>
#include <string_view>

namespace zmelt::runs {

enum class Quantity {
  initial_temperature,
  run,
  melted,
  censored,
  waiting_time,
  window,
  solid_temperature,
  liquid_temperature,
  energy,
  solid_pressure,
  liquid_pressure,
  source,
  count
};

struct ColumnMeaning {
  Quantity quantity = Quantity::count;
  /// Converts to ps, K, eV or GPa. It is 0 if the unit is not a known one.
  double factor = 1;
  bool states_unit = false;
  /// A name such as "time" or "temperature". It yields to a more exact one, and traces use it too.
  bool vague = false;
};

std::optional<ColumnMeaning> column_meaning(std::string_view name);

}  // namespace zmelt::runs
