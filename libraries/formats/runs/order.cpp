#include "runs/order.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace zmelt::runs {
namespace {

std::size_t count_repeats(std::span<const Run> group) {
  std::vector<std::tuple<std::int64_t, double, double>> melts;
  for (const Run& run : group) {
    // Waiting times alone tie by chance.
    if (run.melted && (run.index != unnumbered || !std::isnan(run.liquid_temperature_K))) {
      melts.emplace_back(run.index, run.waiting_time_ps, std::fmax(run.liquid_temperature_K, 0.0));
    }
  }
  std::ranges::sort(melts);
  return static_cast<std::size_t>(melts.end() - std::unique(melts.begin(), melts.end()));
}

}  // namespace

double temperature_key(const Run& run) {
  return std::isnan(run.initial_temperature_K) ? HUGE_VAL : run.initial_temperature_K;
}

std::size_t first_group_size(std::span<const Run> runs) {
  std::size_t size = 0;
  while (size < runs.size() && temperature_key(runs[size]) == temperature_key(runs[0])) {
    ++size;
  }
  return size;
}

std::size_t sort_and_number(std::vector<Run>& runs) {
  const auto key = [](const Run& run) { return std::pair(temperature_key(run), run.index); };
  if (!std::ranges::is_sorted(runs, {}, key)) {
    std::ranges::stable_sort(runs, {}, key);
  }
  std::size_t repeats = 0;
  for (std::span<Run> rest = runs; !rest.empty();) {
    const std::span<Run> group = rest.first(first_group_size(rest));
    rest = rest.subspan(group.size());
    if (group[0].index == unnumbered ||
        std::ranges::adjacent_find(group, {}, &Run::index) != group.end()) {
      repeats += count_repeats(group);
      std::int64_t index = 0;
      for (Run& run : group) {
        run.index = index++;
      }
    }
  }
  return repeats;
}

}  // namespace zmelt::runs
