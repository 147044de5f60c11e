// What the name of a column of a runs table means, in its ordinary spellings.
#pragma once

#include <optional>
#include <span>
#include <string>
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

struct Unit {
  /// Squeezed, with spaces between them.
  std::string_view spellings;
  double factor;
};

/// Only the letters and digits, in lower case. A character beyond ASCII becomes "?", so that "µs"
/// does not pass for "s".
std::string squeeze(std::string_view name);
/// Takes the first of `spellings` off the list.
std::string_view take_spelling(std::string_view& spellings);
/// Of a squeezed unit; 0 if it is not among `units`.
double unit_factor(std::span<const Unit> units, std::string_view unit);

/// Letter case, spaces and punctuation do not count: "Waiting time (ns)" is "waiting_time_ns".
std::optional<ColumnMeaning> column_meaning(std::string_view name);

}  // namespace zmelt::runs
