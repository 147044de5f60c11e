#include "runs_reader/tied_times.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "runs/order.hpp"

namespace zmelt::runs {
namespace {

/// Waiting times, each with its run's place.
using Times = std::vector<std::pair<double, std::size_t>>;

Tie tie_among(Times& times) {
  std::ranges::sort(times);
  std::size_t most_elsewhere = 0;
  std::size_t start = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i].first != times[start].first) {
      most_elsewhere = std::max(most_elsewhere, i - start);
      start = i;
    }
  }
  const std::size_t tied = times.size() - start;
  return tied < 2 ? Tie{} : Tie{tied, times[start].second, tied > 2 && tied > most_elsewhere};
}

}  // namespace

Tie tie_at_longest_time(std::span<const Run> runs) {
  Times all;
  std::map<double, Times> by_temperature;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (runs[i].melted && std::isnan(runs[i].window_ps)) {
      all.emplace_back(runs[i].waiting_time_ps, i);
      by_temperature[temperature_key(runs[i])].push_back(all.back());
    }
  }
  Tie worst = tie_among(all);
  for (auto& [temperature_K, times] : by_temperature) {
    const Tie tie = tie_among(times);
    if (std::pair(tie.stands_out, tie.runs) > std::pair(worst.stands_out, worst.runs)) {
      worst = tie;
    }
  }
  return worst;
}

}  // namespace zmelt::runs
