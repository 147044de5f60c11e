// A stage: one step of a pipeline. It computes a result, and the runtime writes that result to the
// stage's folder.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "zmelt/figure.hpp"
#include "zmelt/plugin.hpp"
#include "zmelt/runs.hpp"

namespace zmelt {

class System;
struct Posterior;

struct OutputFile {
  /// Relative to the stage's folder, which it cannot leave. It may name subfolders.
  std::string path;
  std::string contents;
};

/// What a stage concludes. The report opens with it, and the terminal's output ends with it.
struct Answer {
  /// A heading, such as "The melting point". Empty if the stage concludes nothing.
  std::string question = {};
  /// Of the answers to one question, the one with the highest priority is given; among equals, the
  /// latest. Built-in stages use 10 to 50.
  int priority = 0;
  /// One or two sentences.
  std::string text = {};
  /// Why it may be off. If another answer is given, one that has this is listed beside it.
  std::string limitation = {};
  /// The name of the figure behind it.
  std::string figure = {};
  std::vector<Table> tables = {};
};

struct StageResult {
  /// The runtime sets these four.
  std::string name;
  std::string plugin;
  /// Null if the pipeline has none.
  std::shared_ptr<const System> system;
  /// Whether the stage has a run source.
  bool simulated = false;
  /// Written as summary.json.
  Value summary = Value::Object{};
  std::vector<Table> tables;
  std::vector<OutputFile> files;
  std::vector<Figure> figures;
  /// A few whole sentences with the main numbers, for the terminal and the report.
  std::vector<std::string> findings;
  std::vector<std::string> warnings;
  /// The product "runs", sorted by temperature and then index.
  std::vector<Run> runs;
  /// The product "posterior".
  std::shared_ptr<const Posterior> posterior;
  /// The product that the stage declares, which the runtime sets.
  std::string product;
  /// With "runs" that a search placed: the range that it assumed.
  std::optional<LinearRange> linear_range;
  /// Why a part of the work failed, if one did. The pipeline goes on, and its exit status is 1.
  std::string failure;
  /// For reading, beside the findings: their cells are rounded text, and they are not files.
  std::vector<Table> finding_tables;
  Answer answer;
  /// The stages that its "input" names, which the runtime sets.
  std::vector<std::string> input_names;
};

/// For each question, the stage whose answer is given. The highest priority comes first.
ZMELT_API std::vector<const StageResult*> answering_stages(
    std::span<const StageResult* const> stages);

/// What a stage learns of its pipeline before any work starts.
struct StageSetup {
  std::string name;
  std::uint64_t seed = 0;
  /// Null if the pipeline has none.
  std::shared_ptr<const System> system;
  /// For each stage that "input" names, what computes its runs; null if it simulates none.
  std::vector<std::shared_ptr<const RunSource>> input_sources = {};
};

/// A running stage's link to the runtime. It is good until Stage::run returns.
class ZMELT_API StageContext {
 public:
  virtual ~StageContext();

  virtual const StageSetup& setup() const = 0;
  /// The results of the stages that "input" names, in its order.
  virtual std::vector<const StageResult*> inputs() const = 0;
  /// The runs of all inputs, pooled and sorted by initial temperature; a missing one sorts last.
  /// A run that several inputs hold counts once, with its longest window.
  virtual std::vector<Run> input_runs() const;
  /// The results of all earlier stages, except those of a sweep's repetition that failed.
  virtual std::vector<const StageResult*> earlier() const = 0;
  /// An object: title, pipeline_file, pipeline (as JSON text), seed, version, plugin_abi,
  /// vector_target, and plugins (a list of objects with kind, name and file).
  virtual const Value& provenance() const = 0;

  /// Shows progress, and throws Interrupted if the user asked to stop. Any thread may call it.
  virtual void progress(double done, double total) = 0;
  /// Throws Interrupted if the user asked to stop. Call one of the two at least once a second.
  virtual void poll() const = 0;

  /// The runs of this stage's RunSource, in the order of `keys`. Those not yet stored are computed
  /// on all threads and ranks. When the user asked to analyse a partial campaign, nothing is
  /// computed, and only each temperature's unbroken sequence of stored indices comes back.
  virtual std::vector<RunRecord> simulate(std::span<const RunKey> keys) = 0;
  /// The results of this stage's TaskSource, in the order of `tasks`. As with `simulate`, those not
  /// yet stored are computed, unless the user asked to analyse a partial campaign.
  virtual std::vector<TaskResult> compute(std::span<const Value> tasks);

  /// For a stage that works in steps, and cannot know how many. Progress then shows this text, such
  /// as the step's name and the estimate so far, and claims a time left only for the step.
  virtual void begin_step(const std::string& text);
  /// Shows a sentence at once, while the user can still act on it. It is not part of the result.
  virtual void warn_now(const std::string& sentence);
};

/// Seconds of one core.
struct Cost {
  double least_s = 0;
  double most_s = 0;
  /// What the two ends assume, if not that all runs melt at once and that none melts.
  std::string basis = {};
};

/// One repetition of a pipeline, with the value at a JSON pointer changed.
struct Variant {
  /// Repeated stages are named "name@label".
  std::string label;
  std::string pointer;
  Value value;
  /// If it is given, it stands in for `pointer` in a pipeline that has no value there.
  std::string other_pointer = {};
};

class ZMELT_API Stage : public Plugin {
 public:
  static constexpr const char* kind = "stage";
  ~Stage() override;

  /// Called once while the pipeline is checked, on every rank. It may throw InputError.
  virtual void prepare(const StageSetup& setup);
  /// For `zmelt check`. It may spend about a second on a timing.
  virtual std::optional<Cost> estimate_cost() const;
  /// A stage that calls StageContext::simulate returns its source, which it owns.
  virtual const RunSource* run_source() const;
  /// If there are any, all earlier stages run once for each, and `inputs` holds their results in
  /// that order. A repetition that failed has an empty result there.
  virtual std::vector<Variant> variants() const;
  /// Called once, on the main thread of the first rank. It may spread work over TBB's threads.
  virtual StageResult run(StageContext& context) = 0;
  /// As `run_source`, for a stage that calls StageContext::compute. A stage has only one of the
  /// two.
  virtual const TaskSource* task_source() const;
  /// Whole sentences on what `prepare` found doubtful. The user sees them before any work.
  virtual std::vector<std::string> warnings() const;
};

}  // namespace zmelt
