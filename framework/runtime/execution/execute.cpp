#include "runtime/execution/execute.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <iostream>
#include <optional>

#include "runtime/campaign/resources.hpp"
#include "runtime/execution/context.hpp"
#include "runtime/execution/folder.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/output.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::runtime {
namespace {

/// The output folder, locked, with its store if the pipeline simulates.
class LockedFolder {
 public:
  LockedFolder(const Pipeline& pipeline, const RunOptions& options, int threads, Cluster* cluster)
      : lock_(options.folder) {
    const std::filesystem::path aside = options.fresh ? set_results_aside(options.folder) : "";
    if (!aside.empty()) {
      std::cerr << fmt::format("The earlier results are now in {}\n", aside.string());
    }
    for (const PlannedStage& planned : pipeline.stages) {
      require_own_folder(std::filesystem::path(options.folder) / planned.setup.name);
      if (!planned.simulates()) {
        continue;
      }
      if (!store_) {
        store_.emplace(options.folder, Store::Use::run);
        dispatcher_.emplace(pipeline, *store_, cluster, threads, options.checkpoint_interval_s);
      }
      store_->require_physics(planned.setup.name, planned.physics);
    }
    if (!options.pipeline_text.empty()) {
      keep_pipeline(options.folder, options.pipeline_text);
    }
  }

  Dispatcher* dispatcher() { return dispatcher_ ? &*dispatcher_ : nullptr; }

 private:
  FolderLock lock_;
  std::optional<Store> store_;
  std::optional<Dispatcher> dispatcher_;
};

StageResult run_stage(const PlannedStage& planned, Context& context) {
  const std::string where =
      fmt::format("stage \"{}\" ({})", planned.setup.name, planned.stage->name());
  try {
    return planned.stage->run(context);
  } catch (const Interrupted&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw Error(fmt::format("{} failed: {}", where, error.what()));
  } catch (...) {
    throw Error(where + " failed with an exception of unknown type");
  }
}

/// Whether an earlier stage of its repetition has failed, or an input that it cannot do without.
bool is_blocked(const Pipeline& pipeline, const PlannedStage& planned, const Failures& failures) {
  return !planned.gathers_repetitions && std::ranges::any_of(failures, [&](const auto& failure) {
    return std::ranges::count(planned.inputs, failure.first) > 0 ||
           (!planned.variant.empty() && pipeline.stages[failure.first].variant == planned.variant);
  });
}

/// A repetition that fails leaves empty results, so that the other repetitions still count. A stage
/// that is not run has no cause of its own among the failures.
StageResult run_or_skip(const Pipeline& pipeline, std::size_t position, Context& context,
                        Failures& failures) {
  const PlannedStage& planned = pipeline.stages[position];
  StageResult empty;
  if (is_blocked(pipeline, planned, failures)) {
    failures[position] = "";
    empty.warnings.emplace_back("Not run, since an earlier stage that it needs has failed.");
    return empty;
  }
  try {
    return run_stage(planned, context);
  } catch (const Interrupted&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    if (planned.variant.empty()) {
      throw;
    }
    empty.warnings.push_back(failures[position] = error.what());
    return empty;
  }
}

void announce(const StageResult& result, const PlannedStage& planned, double elapsed_s, bool quiet,
              const std::string& warning_prefix) {
  if (!quiet) {
    std::cerr << fmt::format("{}: done in {}\n", result.name, format_duration(elapsed_s));
  }
  for (const std::string& warning : result.warnings) {
    if (std::ranges::count(planned.warnings, warning) == 0) {
      std::cerr << fmt::format("{}: warning: {}{}\n", result.name, warning_prefix, warning);
    }
  }
}

void warn_of_old_results(const std::string& folder, const std::deque<StageResult>& written) {
  std::vector<std::string> old = stages_with_results(folder);
  std::erase_if(old, [&](const std::string& name) {
    return std::ranges::find(written, name, &StageResult::name) != written.end();
  });
  if (!old.empty()) {
    std::cerr << fmt::format(
        "warning: these results in {} are from an earlier command, and may not match this "
        "pipeline: {}\n",
        folder, fmt::join(old, ", "));
  }
}

}  // namespace

std::deque<StageResult> execute(const Pipeline& pipeline, const RunOptions& options,
                                Cluster* cluster) {
  const int ranks_here = cluster == nullptr ? 1 : cluster->ranks_here();
  const int threads = threads_for(options.threads, ranks_here);
  check_memory(pipeline, threads * ranks_here);
  if (const std::string warning = binding_warning(options.threads, ranks_here); !warning.empty()) {
    std::cerr << fmt::format("zmelt: warning: {}\n", warning);
  }
  print_warnings(pipeline, options.warning_prefix);
  // One more than asked for, since the main thread only waits while runs are computed.
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads) + 1);
  tbb::task_arena analysis(threads);
  std::optional<LockedFolder> folder;
  if (!options.folder.empty()) {
    folder.emplace(pipeline, options, threads, cluster);
  }
  std::deque<StageResult> results;
  Failures failures;
  try {
    while (results.size() < pipeline.stages.size()) {
      throw_if_stop_requested();
      const Stopwatch stopwatch;
      // The context ends here, and so clears its line of progress.
      StageResult result = analysis.execute([&] {
        Context context(pipeline, results, failures, options,
                        folder ? folder->dispatcher() : nullptr);
        StageResult found = run_or_skip(pipeline, results.size(), context, failures);
        context.complete(found);
        return found;
      });
      if (folder) {
        write_result(result, std::filesystem::path(options.folder) / result.name);
      }
      announce(result, pipeline.stages[results.size()], stopwatch.elapsed_s(),
               options.quiet || failures.contains(results.size()), options.warning_prefix);
      results.push_back(std::move(result));
    }
  } catch (...) {
    warn_of_old_results(options.folder, results);
    throw;
  }
  warn_of_old_results(options.folder, results);
  std::erase_if(failures, [](const auto& failure) { return failure.second.empty(); });
  if (!failures.empty()) {
    throw Error(fmt::format("{} of the sweep's repetitions failed, and the others are written. {}",
                            failures.size(), failures.begin()->second));
  }
  return results;
}

}  // namespace zmelt::runtime
