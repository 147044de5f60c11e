// A checked pipeline: every plugin is made and every stage is wired, but no work has started.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/pipeline/document.hpp"
#include "runtime/plugins/catalog.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::runtime {

struct PlannedStage {
  StageSetup setup;
  std::shared_ptr<Stage> stage;
  std::string product;
  /// Positions of earlier stages.
  std::vector<std::size_t> inputs;
  /// The label of the repetition that this stage belongs to, if it is repeated.
  std::string variant;
  /// Null unless the stage has a run source.
  Value physics;
};

struct Pipeline {
  std::string origin;
  std::vector<PlannedStage> stages;
  /// See StageContext::provenance.
  Value provenance;

  /// By position; null for a stage that has none.
  std::vector<const RunSource*> run_sources() const;
  /// Every stage's, by its name.
  Value physics() const;
};

/// The keys at the top level of a pipeline.
Setting pipeline_setting();

/// Throws InputError for the first fault. The catalog must outlive the pipeline.
Pipeline check_pipeline(const Document& document, const Catalog& catalog);

std::string version();

}  // namespace zmelt::runtime
