#include "z_method/campaign_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runs/trace_figure.hpp"

namespace zmelt::z_method {

StageResult campaign_result(std::vector<RunRecord> records, runs::FewMelts few_melts) {
  std::ranges::sort(records, {}, [](const RunRecord& record) {
    return std::pair(record.run.initial_temperature_K, record.run.index);
  });
  StageResult result;
  const auto refrozen = std::ranges::count_if(records, &RunRecord::refroze);
  const auto transformed = std::ranges::count_if(records, &RunRecord::transformed);
  if (Figure figure = runs::trace_figure(records); !figure.panels.empty()) {
    result.figures.push_back(std::move(figure));
  }
  std::int64_t steps = 0;
  result.runs.reserve(records.size());
  for (RunRecord& record : records) {
    steps += record.steps;
    result.runs.push_back(std::move(record.run));
  }
  records = std::vector<RunRecord>();
  runs::describe_runs(result, few_melts);
  result.summary["refrozen_runs"] = refrozen;
  result.summary["transformed_runs"] = transformed;
  result.summary["steps"] = steps;
  if (refrozen > 0) {
    result.warnings.push_back(fmt::format(
        "Runs that froze again after melting: {}. Each reports its first melt.", refrozen));
  }
  if (transformed > 0) {
    result.warnings.push_back(fmt::format(
        "Runs that lost the lattice's order without flowing, and count as unmelted: {}. The "
        "lattice may be unstable under this potential; if the liquid is slow, raise \"settle_ps\".",
        transformed));
  }
  return result;
}

}  // namespace zmelt::z_method
