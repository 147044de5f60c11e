// Running a checked pipeline, one stage after another.
#pragma once

#include <deque>
#include <string>

#include "runtime/campaign/cluster.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

struct RunOptions {
  /// Empty: nothing is written, and no stage may simulate.
  std::string folder;
  /// Zero: one for each core.
  int threads = 0;
  bool quiet = false;
  /// Set the folder's results aside, and start over.
  bool fresh = false;
  /// Simulate nothing, and analyse the runs that are stored.
  bool partial = false;
  double checkpoint_interval_s = 60;
  /// If not empty, the text of pipeline.json in the folder. It is written once the store has
  /// accepted the pipeline.
  std::string pipeline_text;
  /// What each warning opens with, if one command runs several pipelines.
  std::string warning_prefix;
};

/// Writes each stage's result as soon as it has one. An error names the stage that it came from.
/// With a cluster, this is the first rank's part.
std::deque<StageResult> execute(const Pipeline& pipeline, const RunOptions& options,
                                Cluster* cluster = nullptr);

}  // namespace zmelt::runtime
