#include "z_method/campaign_result.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <sstream>

#include "runs/trace_figure.hpp"

namespace zmelt::z_method {

namespace {

void report_failures(std::span<const RunRecord> records, StageResult& result) {
  Table table("failed", {"initial_temperature_K", "run", "cause"});
  for (const RunRecord& record : records) {
    if (!record.failure.empty()) {
      table.add_row({record.run.initial_temperature_K, record.run.index, record.failure});
    }
  }
  result.summary["failed_runs"] = table.rows();
  if (table.rows() > 0 && result.runs.empty()) {
    throw Error(fmt::format(
        "{} of {} runs failed, which leaves no temperature unbiased. The first cause: {}",
        table.rows(), records.size(), table.column("cause").texts[0]));
  }
  if (table.rows() > 0) {
    result.warnings.push_back(fmt::format(
        "Runs that failed, and are left out: {} (see failed.csv). Other runs left out, at "
        "temperatures where so many failed that the rest could be biased: {}. The first cause: {}",
        table.rows(), records.size() - table.rows() - result.runs.size(),
        table.column("cause").texts[0]));
    result.tables.push_back(std::move(table));
  }
}

void report_molten_sublattices(std::span<const RunRecord> records, StageResult& result) {
  Table table("sublattices", {"initial_temperature_K", "run", "molten_elements"});
  std::set<std::string> elements;
  for (const RunRecord& record : records) {
    if (!record.molten_sublattices.empty()) {
      table.add_row(
          {record.run.initial_temperature_K, record.run.index, record.molten_sublattices});
      std::istringstream words(record.molten_sublattices);
      elements.insert(std::istream_iterator<std::string>(words), {});
    }
  }
  result.summary["molten_sublattice_runs"] = table.rows();
  if (table.rows() > 0) {
    result.warnings.push_back(fmt::format(
        "Runs in which the sublattice of {} melted while the rest stayed a crystal: {} (see "
        "sublattices.csv). That is no melt: a run has melted only once every element has lost its "
        "order and flows.",
        fmt::join(elements, " or "), table.rows()));
    result.tables.push_back(std::move(table));
  }
}

}  // namespace

std::vector<Run> usable_runs(std::span<const RunRecord> records) {
  std::map<double, std::pair<double, double>> tried_and_failed;
  for (const RunRecord& record : records) {
    auto& [tried, failed] = tried_and_failed[record.run.initial_temperature_K];
    ++tried;
    failed += record.failure.empty() ? 0 : 1;
  }
  std::vector<Run> runs;
  runs.reserve(records.size());
  for (const RunRecord& record : records) {
    const auto [tried, failed] = tried_and_failed[record.run.initial_temperature_K];
    if (record.failure.empty() && failed <= std::sqrt(tried) / 4) {
      runs.push_back(record.run);
    }
  }
  std::ranges::sort(runs, {},
                    [](const Run& run) { return std::pair(run.initial_temperature_K, run.index); });
  return runs;
}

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
  for (const RunRecord& record : records) {
    steps += record.steps;
  }
  result.runs = usable_runs(records);
  report_failures(records, result);
  report_molten_sublattices(records, result);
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
