#include "extrapolation/range.hpp"

#include <fmt/format.h>

namespace zmelt::extrapolation {

std::vector<Setting> range_settings() {
  return {setting::number(
              "shortest_mean_ps",
              fmt::format("Temperatures with a shorter mean waiting time are too hot to use: the "
                          "melt itself takes most of that time. By default {:g} ps.",
                          LinearRange().shortest_mean_ps))
              .in("ps")
              .above(0)
              .optional(),
          setting::number("straight_below_ps",
                          "Below this mean waiting time, 1/√(mean) is taken to be straight in the "
                          "energy. By default twice shortest_mean_ps.")
              .in("ps")
              .above(0)
              .optional()};
}

LinearRange read_range(const Settings& settings, const LinearRange& fallback) {
  LinearRange range = fallback;
  if (settings.has("shortest_mean_ps")) {
    range.shortest_mean_ps = settings.number("shortest_mean_ps");
    range.straight_below_ps = 2 * range.shortest_mean_ps;
  }
  if (settings.has("straight_below_ps")) {
    range.straight_below_ps = settings.number("straight_below_ps");
  }
  return range;
}

}  // namespace zmelt::extrapolation
