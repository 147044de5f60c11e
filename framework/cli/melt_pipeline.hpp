// The pipeline for one melting point, written from a potential's file and a structure's.
#pragma once

#include <filesystem>

#include "cli/commands.hpp"

namespace zmelt::cli {

struct MeltPlan {
  runtime::Document document;
  runtime::RunOptions options;
  /// What the user is told first.
  std::string note;
  /// A stage whose failure does not count, since a later one can stand in for it.
  std::string optional_stage;
};

struct MeltOutcome {
  std::string folder = {};
  std::deque<StageResult> results = {};
  /// Why the work is incomplete, if it is.
  std::string failure = {};
};

/// Writes nothing. Unless `run` names a folder, it chooses one in the parent, by what is there now.
MeltPlan plan_melt(const runtime::Catalog& catalog, const MeltArguments& arguments,
                   const PipelineArguments& run, const std::filesystem::path& parent_folder);

MeltOutcome melt(const runtime::Catalog& catalog, const MeltPlan& plan, runtime::Cluster& cluster);

}  // namespace zmelt::cli
