// Joins the runs of a stage's inputs. The runtime also looks for runs that several inputs hold.
#include <algorithm>
#include <cmath>

#include "zmelt/stage.hpp"

namespace zmelt {

std::vector<Run> StageContext::input_runs() const {
  std::vector<Run> runs;
  for (const StageResult* input : inputs()) {
    runs.insert(runs.end(), input->runs.begin(), input->runs.end());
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
