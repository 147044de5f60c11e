// A checked pipeline: every plugin is made and every stage is wired, but no work has started.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/pipeline/document.hpp"
#include "runtime/pipeline/physics.hpp"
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
  /// Whether its inputs are those of all repetitions.
  bool gathers_repetitions = false;
  Physics physics;
  /// Of its system. They are known before any work.
  std::vector<std::string> warnings;

  /// Its source of runs or of tasks; null if it has none.
  const WorkSource* source() const;
  /// Whether it has work for the threads, the ranks and the store.
  bool simulates() const { return !physics.value().is_null(); }
};

struct Pipeline {
  std::string origin;
  std::vector<PlannedStage> stages;
  /// See StageContext::provenance.
  Value provenance;

  /// Every stage's, by its name.
  Value physics() const;
  /// As Physics::differences_from, given the `physics()` of another pipeline.
  std::string differences_from(const Value& other) const;
};

/// The keys at the top level of a pipeline.
Setting pipeline_setting();

/// Throws InputError for the first fault. The catalog must outlive the pipeline.
Pipeline check_pipeline(const Document& document, const Catalog& catalog);

/// Prints each of the stages' warnings once, to standard error.
void print_warnings(const Pipeline& pipeline, const std::string& prefix = "");

std::string version();

}  // namespace zmelt::runtime
