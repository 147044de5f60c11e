#include "pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "runs/describe.hpp"
#include "runs/hidden_melts.hpp"
#include "runs/order.hpp"
#include "runs/pooling.hpp"
#include "runs/trace_figure.hpp"
#include "traces/grouping.hpp"

namespace zmelt::importing {

void Pool::add_table(const Source& source, runs::RunsFile file) {
  for (Run& run : file.runs) {
    if (std::isnan(run.initial_temperature_K)) {
      run.initial_temperature_K = source.initial_temperature_K;
    } else if (source.initial_temperature_K > 0 &&
               run.initial_temperature_K != source.initial_temperature_K) {
      warn(source.name,
           "rows with an initial temperature of their own keep it, in place of the setting's");
    }
  }
  tables_.emplace_back(source.name, std::move(file.runs));
  for (const std::string& warning : file.warnings) {
    warn(source.name, warning);
  }
}

void Pool::add_traces(const Source& source, std::vector<traces::TracedRun> found,
                      const traces::Warnings& warnings) {
  for (traces::TracedRun& traced : found) {
    traced.record.run.source = source.name;
    apply_initial_temperature(source, traced.record.run);
    if (traced_.size() >= traces::most_kept_traces) {
      traced.record.trace_K = std::vector<float>();
    }
    traced_.push_back(std::move(traced));
  }
  for (const std::string& warning : warnings) {
    warn(source.name, warning);
  }
}

void Pool::apply_initial_temperature(const Source& source, Run& run) {
  // Some programs draw velocities without scaling them, so the first samples scatter about T₀.
  const double stated_K = source.initial_temperature_K;
  if (std::abs(run.initial_temperature_K - stated_K) > 0.01 * stated_K) {
    warn(source.name,
         fmt::format("the first sample is more than 1% from {:g} K, and is taken as the "
                     "initial temperature",
                     stated_K));
  } else if (!std::isnan(stated_K)) {
    run.initial_temperature_K = stated_K;
  }
}

/// A run that melts within the ring-down shows no step, and only the other runs can give it away.
void Pool::warn_of_hidden_melts() {
  struct Sum {
    double quarter_way_K = 0;
    double melts = 0;
  };
  std::map<double, Sum> sums;
  for (const traces::TracedRun& traced : traced_) {
    const Run& run = traced.record.run;
    if (std::isfinite(run.initial_temperature_K + run.solid_temperature_K +
                      run.liquid_temperature_K)) {
      Sum& sum = sums[run.initial_temperature_K];
      sum.quarter_way_K += 0.75 * run.liquid_temperature_K + 0.25 * run.solid_temperature_K;
      ++sum.melts;
    }
  }
  const std::string warning =
      "the run shows no step and counts as unmelted, but is as cold as the liquid of others; "
      "it may have melted at once";
  std::vector<Run> all(traced_.size());
  std::ranges::transform(traced_, all.begin(),
                         [](const traces::TracedRun& each) { return each.record.run; });
  std::vector<std::size_t> on_liquid_branch = runs::find_hidden_melts(all);
  std::ranges::sort(on_liquid_branch);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Run& run = all[i];
    const auto sum = sums.find(runs::temperature_key(run));
    const bool as_cold_as_peers =
        !run.melted && sum != sums.end() &&
        run.solid_temperature_K < sum->second.quarter_way_K / sum->second.melts;
    if (as_cold_as_peers || std::ranges::binary_search(on_liquid_branch, i)) {
      warn(run.source, warning);
    }
  }
}

void Pool::warn(const std::string& file, const std::string& warning) {
  std::vector<std::string>& files = files_by_warning_[warning];
  if (files.empty() || files.back() != file) {
    files.push_back(file);
  }
}

void Pool::pool_tables(StageResult& result) {
  if (tables_.size() > 1 || !traced_.empty()) {
    for (auto& [name, table] : tables_) {
      for (Run& run : table) {
        if (run.source.empty()) {
          run.source = name;
        }
      }
    }
  }
  // A lone table may be large, and needs no copy.
  if (tables_.size() == 1) {
    result.runs = std::move(tables_[0].second);
    return;
  }
  std::vector<runs::RunSet> sets;
  for (const auto& [name, table] : tables_) {
    sets.push_back({name, table});
  }
  runs::PooledRuns pooled = runs::pool_runs(sets);
  result.runs = std::move(pooled.runs);
  std::ranges::move(pooled.warnings, std::back_inserter(result.warnings));
}

StageResult Pool::result() {
  StageResult result;
  if (!tables_.empty() || std::ranges::any_of(traced_, &traces::TracedRun::conserves_energy)) {
    std::erase_if(traced_, [this](const traces::TracedRun& traced) {
      if (!traced.conserves_energy) {
        warn(traced.record.run.source, "it was left out, since its total energy is not constant");
      }
      return !traced.conserves_energy;
    });
  }
  result.warnings = traces::group_by_energy(traced_);
  warn_of_hidden_melts();
  Table notes("warnings", {"source", "warning"});
  for (const auto& [warning, files] : files_by_warning_) {
    const std::string others =
        files.size() > 1 ? fmt::format(" and {} more", files.size() - 1) : "";
    result.warnings.push_back(fmt::format("{}{}: {}.", files.front(), others, warning));
    for (const std::string& file : files) {
      notes.add_row({file, warning});
    }
  }

  pool_tables(result);
  std::vector<RunRecord> drawn;
  for (traces::TracedRun& traced : traced_) {
    result.runs.push_back(traced.record.run);
    if (!traced.record.trace_K.empty()) {
      drawn.push_back(std::move(traced.record));
    }
  }
  std::ranges::stable_sort(drawn, {},
                           [](const RunRecord& each) { return runs::temperature_key(each.run); });
  if (Figure figure = runs::trace_figure(drawn); !figure.panels.empty()) {
    result.figures.push_back(std::move(figure));
  }
  if (const std::size_t repeats = runs::sort_and_number(result.runs); repeats > 0) {
    result.warnings.push_back(
        fmt::format("{} of the melts repeat another in all that is known of them. "
                    "All were kept: is a trace or a part of a table there twice?",
                    repeats));
  }
  runs::warn_of_unlike_energies(result.runs, result.warnings);
  runs::describe_runs(result);
  result.tables.push_back(std::move(notes));
  result.summary["traces"] = traced_.size();
  return result;
}

}  // namespace zmelt::importing
