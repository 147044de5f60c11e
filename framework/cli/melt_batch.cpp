#include "cli/melt_batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <functional>

#include "crystal/elements.hpp"
#include "runtime/execution/context.hpp"
#include "runtime/execution/folder.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/output.hpp"

namespace zmelt::cli {
namespace {

/// Runs the stage "report" on a result that no pipeline made.
std::deque<StageResult> with_report(const runtime::Catalog& catalog, StageResult result,
                                    const runtime::RunOptions& options) {
  runtime::Pipeline pipeline = runtime::check_pipeline(
      {"zmelt melt", "",
       Value::Object{{"title", "Melting points"}, {"stages", Value::List{"report"}}}},
      catalog);
  pipeline.stages.emplace(pipeline.stages.begin());
  std::deque<StageResult> results = {std::move(result)};
  const runtime::Failures none;
  runtime::Context context(pipeline, results, none, options, nullptr);
  StageResult report = pipeline.stages.back().stage->run(context);
  context.complete(report);
  runtime::write_result(report, std::filesystem::path(options.folder) / report.name);
  results.push_back(std::move(report));
  return results;
}

std::filesystem::path table_file(const std::filesystem::path& folder) {
  return folder / "table.csv";
}

/// Two labels of one element, such as Si(B) and Si(C), must not share a folder.
std::filesystem::path parent_folder(const MeltArguments& arguments, const std::string& folder) {
  std::string label = arguments.element.value_or("");
  if (arguments.has_structure() || label.empty() || crystal::atomic_number_of(label) > 0) {
    return folder;
  }
  std::ranges::replace_if(
      label, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return std::filesystem::path(folder) / ("element-" + label);
}

class Batch {
 public:
  Batch(const runtime::Catalog& catalog, const std::vector<MeltArguments>& cases,
        const PipelineArguments& run)
      : catalog_(catalog), cases_(cases), run_(run), outcomes_(cases.size()) {
    if (run_.options.folder.empty()) {
      run_.options.folder = "results/table";
    }
  }

  MeltOutcome melt_all(runtime::Cluster& cluster) {
    if (cluster.size() > 1) {
      throw InputError(
          "several potentials or elements need one process; under MPI, melt each alone");
    }
    const std::string& folder = run_.options.folder;
    const std::vector<std::size_t> sound = checked_cases();
    const runtime::FolderLock lock(folder);
    runtime::require_own_folder(std::filesystem::path(folder) / "report");
    if (std::ranges::any_of(runtime::stages_with_results(folder),
                            [](const std::string& name) { return name != "report"; })) {
      throw InputError(folder + ": the folder has the results of a pipeline; choose another --out");
    }
    if (std::filesystem::exists(table_file(folder)) && !holds_table(folder)) {
      throw InputError(
          table_file(folder).string() +
          ": zmelt did not write this file, and would overwrite it; choose another --out");
    }
    // From here on, the table is this command's, however the command ends.
    std::deque<StageResult> written = write();
    for (const std::size_t i : sound) {
      runtime::throw_if_stop_requested();
      if (!run_.options.quiet) {
        fmt::print(stderr, "{} of {}: {}\n", i + 1, cases_.size(), name(i));
      }
      attempt(i, [&] {
        const MeltPlan own = plan(i);
        outcomes_[i].folder = own.options.folder;
        outcomes_[i] = melt(catalog_, own, cluster);
      });
      written = write();
    }
    return {folder, std::move(written), failure()};
  }

  MeltTable table() const {
    MeltTable table;
    for (std::size_t i = 0; i < cases_.size(); ++i) {
      table.add(cases_[i], outcomes_[i]);
    }
    return table;
  }

 private:
  std::string name(std::size_t i) const {
    return cases_[i].potential_file + (cases_[i].element ? ", " + *cases_[i].element : "");
  }

  MeltPlan plan(std::size_t i) const {
    PipelineArguments own = run_;
    own.options.folder = "";
    own.options.warning_prefix = name(i) + ": ";
    return plan_melt(catalog_, cases_[i], own, parent_folder(cases_[i], run_.options.folder));
  }

  bool attempt(std::size_t i, const std::function<void()>& work) {
    try {
      work();
      return true;
    } catch (const Interrupted&) {
      throw;
    } catch (const std::exception& error) {
      outcomes_[i].failure = error.what();
      fmt::print(stderr, "zmelt: warning: {}\n", about(name(i), error.what()));
      return false;
    }
  }

  /// Those whose input is sound. If none is, nothing is written.
  std::vector<std::size_t> checked_cases() {
    std::vector<std::size_t> sound;
    for (std::size_t i = 0; i < cases_.size(); ++i) {
      if (attempt(i, [&] { runtime::check_pipeline(plan(i).document, catalog_); })) {
        sound.push_back(i);
        outcomes_[i].failure = "the command has not finished it";
      }
    }
    if (sound.empty()) {
      throw InputError(
          fmt::format("none of the {} can be melted. The first: {}", cases_.size(), failures()[0]));
    }
    return sound;
  }

  std::deque<StageResult> write() const {
    const MeltTable now = table();
    // The report comes first, since it shows that the table is ours.
    std::deque<StageResult> results = with_report(catalog_, now.described(), run_.options);
    runtime::replace_file(table_file(run_.options.folder), now.table().csv());
    return results;
  }

  std::vector<std::string> failures() const {
    std::vector<std::string> all;
    for (std::size_t i = 0; i < cases_.size(); ++i) {
      if (!outcomes_[i].failure.empty()) {
        all.push_back(about(name(i), outcomes_[i].failure));
      }
    }
    return all;
  }

  std::string failure() const {
    const std::vector<std::string> all = failures();
    return all.empty()
               ? ""
               : fmt::format("the table is written, but is incomplete for {} of {}. The first: {}",
                             all.size(), cases_.size(), all[0]);
  }

  const runtime::Catalog& catalog_;
  const std::vector<MeltArguments>& cases_;
  PipelineArguments run_;
  std::vector<MeltOutcome> outcomes_;
};

}  // namespace

bool holds_table(const std::filesystem::path& folder) {
  return runtime::stages_with_results(folder) == std::vector<std::string>{"report"} &&
         std::filesystem::exists(table_file(folder));
}

MeltOutcome melt_batch(const runtime::Catalog& catalog, const std::vector<MeltArguments>& cases,
                       const PipelineArguments& run, runtime::Cluster& cluster, MeltTable& table) {
  Batch batch(catalog, cases, run);
  MeltOutcome outcome = batch.melt_all(cluster);
  table = batch.table();
  return outcome;
}

}  // namespace zmelt::cli
