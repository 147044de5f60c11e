#include "figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace zmelt::trajectory {
namespace {

constexpr std::size_t most_points = 2000;
/// A count that passes this gets a logarithmic axis, or the liquid's would hide the solid's.
constexpr double highest_linear_count = 30;

Series thinned(const Table& thermo, const char* column, Series::Style style) {
  Series series{"", style, {}, {}};
  // The first sample has the initial temperature, which would squash the rest.
  for (std::size_t row = 1; row < thermo.rows(); ++row) {
    if (const double value = thermo.column(column).numbers[row];
        !std::isnan(value) && row * most_points >= series.x.size() * thermo.rows()) {
      series.x.push_back(thermo.column("time_ps").numbers[row]);
      series.y.push_back(value);
    }
  }
  return series;
}

}  // namespace

Figure thermo_figure(const Table& thermo, double waiting_time_ps, const std::string& stage) {
  Figure figure{stage + "-thermo", fmt::format("One run ({})", stage),
                "A vacancy is a site of the starting crystal that is no atom's nearest. The "
                "displacement is the mean square one, in squared neighbour distances. On a "
                "logarithmic axis, a count of zero leaves through the bottom."};
  const auto add = [&](const char* column, const char* label, bool is_count) {
    const Series series =
        thinned(thermo, column, is_count ? Series::Style::steps : Series::Style::line);
    if (series.x.size() < 2) {
      return;
    }
    const auto [least, most] = std::ranges::minmax(series.y);
    Panel& panel = figure.panels.emplace_back(Panel{"Time (ps)", label, {series}});
    panel.log_y = is_count && most > highest_linear_count;
    if (!std::isnan(waiting_time_ps)) {
      panel.series.push_back({"The melt",
                              Series::Style::dashed,
                              std::vector(2, waiting_time_ps),
                              {panel.log_y ? std::max(least, 1.0) : least, most}});
    }
  };
  add("temperature_K", "Temperature (K)", false);
  add("vacancies", "Vacancies", true);
  add("largest_liquid_cluster", "Atoms in the largest liquid cluster", true);
  add("displacement", "Displacement", false);
  return figure;
}

}  // namespace zmelt::trajectory
