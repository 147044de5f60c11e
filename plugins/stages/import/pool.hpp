// Gathers the runs and the warnings of many files into the stage's result.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "runs_reader/read_runs.hpp"
#include "sources.hpp"
#include "traces/trace_reader.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::importing {

class Pool {
 public:
  void add_table(const Source& source, runs::RunsFile file);
  void add_traces(const Source& source, std::vector<traces::TracedRun> found,
                  const traces::Warnings& warnings);
  /// Call it once.
  StageResult result();

 private:
  void apply_initial_temperature(const Source& source, Run& run);
  void pool_tables(StageResult& result);
  void warn_of_hidden_melts();
  void warn(const std::string& file, const std::string& warning);

  /// Each table's name and runs.
  std::vector<std::pair<std::string, std::vector<Run>>> tables_;
  std::vector<traces::TracedRun> traced_;
  std::map<std::string, std::vector<std::string>> files_by_warning_;
};

}  // namespace zmelt::importing
