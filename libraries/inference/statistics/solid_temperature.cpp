#include "statistics/solid_temperature.hpp"

#include <cmath>

#include "line_fit/line_fit.hpp"

namespace zmelt::statistics {

Setting solid_temperature_setting() {
  return setting::group(
             "solid_temperature",
             "Fixes the map T = m·T0 + b, which is otherwise fitted to the runs.",
             {setting::number("slope", "m, the solid's gain for each kelvin of T0.").above(0),
              setting::number("intercept_K", "b, the value at T0 = 0.").in("K")})
      .optional();
}

std::optional<SolidTemperatureMap> read_solid_temperature(const Settings& settings) {
  if (!settings.has("solid_temperature")) {
    return std::nullopt;
  }
  const Settings map = settings.group("solid_temperature");
  return SolidTemperatureMap{map.number("slope"), map.number("intercept_K")};
}

std::optional<SolidTemperatureMap> fit_solid_temperature(std::span<const Run> runs) {
  numerics::LineFit line;
  for (const Run& run : runs) {
    const double duration_ps = run.melted ? run.waiting_time_ps : run.window_ps;
    if (std::isfinite(run.initial_temperature_K + run.solid_temperature_K) && duration_ps > 0) {
      line.add(run.initial_temperature_K, run.solid_temperature_K, duration_ps);
    }
  }
  if (!std::isfinite(line.slope())) {
    return std::nullopt;
  }
  return SolidTemperatureMap{line.slope(), line.at(0)};
}

}  // namespace zmelt::statistics
