// The pipeline for one melting point, written from a potential's file and a structure's.
#pragma once

#include <filesystem>

#include "cli/commands.hpp"

namespace zmelt::cli {

struct MeltOutcome {
  std::string folder = {};
  std::deque<StageResult> results = {};
  /// Why the work is incomplete, if it is.
  std::string failure = {};
};

/// Writes the pipeline and runs it. Unless `run` names a folder, it chooses one in the parent.
MeltOutcome melt(const runtime::Catalog& catalog, const MeltArguments& arguments,
                 const PipelineArguments& run, runtime::Cluster& cluster,
                 const std::filesystem::path& parent_folder);

}  // namespace zmelt::cli
