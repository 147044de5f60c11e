// Pools the runs of a stage's inputs.
#include <algorithm>
#include <cmath>
#include <map>

#include "zmelt/stage.hpp"

namespace zmelt {

std::vector<Run> StageContext::input_runs() const {
  const std::vector<const StageResult*> sources = inputs();
  const bool may_overlap = std::ranges::count_if(sources, &StageResult::simulated) > 1;
  std::vector<Run> runs;
  // Within a pipeline, a system and a key decide a trajectory, whichever stage asks for it.
  std::map<const System*, std::map<RunKey, std::size_t>> places;
  for (const StageResult* source : sources) {
    if (!may_overlap || !source->simulated) {
      runs.insert(runs.end(), source->runs.begin(), source->runs.end());
      continue;
    }
    for (const Run& run : source->runs) {
      const auto [place, is_new] = places[source->system.get()].try_emplace(
          {run.initial_temperature_K, run.index}, runs.size());
      if (is_new) {
        runs.push_back(run);
      } else if (run.window_ps > runs[place->second].window_ps) {
        runs[place->second] = run;
      }
    }
  }
  const auto colder = [](const Run& a, const Run& b) {
    return !std::isnan(a.initial_temperature_K) &&
           (std::isnan(b.initial_temperature_K) ||
            a.initial_temperature_K < b.initial_temperature_K);
  };
  if (!std::is_sorted(runs.begin(), runs.end(), colder)) {
    std::stable_sort(runs.begin(), runs.end(), colder);
  }
  return runs;
}

}  // namespace zmelt
