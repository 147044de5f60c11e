#include "statistics/run_group.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace zmelt::statistics {
namespace {

void require_duration(const Run& run) {
  const double duration_ps = run.melted ? run.waiting_time_ps : run.window_ps;
  if (!(duration_ps > 0) || std::isinf(duration_ps)) {
    throw InputError(fmt::format(
        "{}run {} {}: {}", run.source.empty() ? "" : run.source + ": ", run.index,
        at_temperatures({&run.initial_temperature_K, 1}),
        run.melted ? "it melted, so it needs a waiting time above zero"
                   : "it did not melt, so it needs a window above zero; set \"window_ps\""));
  }
}

void count_window(std::vector<WindowCount>& windows, const Run& run) {
  auto place = std::ranges::lower_bound(windows, run.window_ps, {}, &WindowCount::window_ps);
  if (place == windows.end() || place->window_ps != run.window_ps) {
    place = windows.insert(place, {run.window_ps});
  }
  ++(run.melted ? place->melted : place->unmelted);
}

}  // namespace

double RunGroup::exposure_ps() const {
  double sum = std::accumulate(waiting_times_ps.begin(), waiting_times_ps.end(), 0.0);
  for (const WindowCount& window : windows) {
    sum += static_cast<double>(window.unmelted) * window.window_ps;
  }
  return sum;
}

std::vector<RunGroup> group_by_temperature(std::span<const Run> runs) {
  std::map<double, RunGroup> by_temperature;
  for (const Run& run : runs) {
    require_duration(run);
    const double temperature_K = run.initial_temperature_K;
    RunGroup& group = by_temperature[std::isnan(temperature_K) ? HUGE_VAL : temperature_K];
    group.initial_temperature_K = temperature_K;
    ++group.runs;
    if (run.melted) {
      group.waiting_times_ps.push_back(run.waiting_time_ps);
    }
    if (std::isfinite(run.window_ps)) {
      count_window(group.windows, run);
    }
  }
  std::vector<RunGroup> groups;
  groups.reserve(by_temperature.size());
  for (auto& [key, group] : by_temperature) {
    std::ranges::sort(group.waiting_times_ps);
    groups.push_back(std::move(group));
  }
  return groups;
}

std::string at_temperatures(std::span<const double> initial_temperatures_K) {
  constexpr std::size_t most_listed = 8;
  std::vector<double> known(initial_temperatures_K.begin(), initial_temperatures_K.end());
  const bool some_unknown = std::erase_if(known, [](double each) { return std::isnan(each); }) > 0;
  if (known.empty()) {
    return "at an unknown T0";
  }
  const std::string listed = known.size() > most_listed
                                 ? fmt::format("at {} temperatures from T0 = {:g} to {:g} K",
                                               known.size(), known.front(), known.back())
                                 : fmt::format("at T0 = {:g} K", fmt::join(known, ", "));
  return listed + (some_unknown ? " and at an unknown T0" : "");
}

std::vector<std::string> scarce_melt_warnings(std::span<const RunGroup> groups,
                                              std::string_view consequence) {
  std::vector<std::string> warnings;
  for (const std::size_t melts : {0U, 1U}) {
    std::vector<double> temperatures_K;
    for (const RunGroup& group : groups) {
      if (group.melts() == melts) {
        temperatures_K.push_back(group.initial_temperature_K);
      }
    }
    if (!temperatures_K.empty()) {
      warnings.push_back(fmt::format("{} run melted {}; {}.", melts == 0 ? "No" : "Only one",
                                     at_temperatures(temperatures_K), consequence));
    }
  }
  return warnings;
}

}  // namespace zmelt::statistics
