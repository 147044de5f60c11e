// `zmelt melt`: the melting point of one potential, or a table of several.
#include <fmt/format.h>

#include "cli/melt_cases.hpp"
#include "cli/melt_table.hpp"
#include "runtime/execution/context.hpp"
#include "runtime/execution/folder.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/output.hpp"
#include "runtime/pipeline/json.hpp"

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

/// Each case gets a folder within that of the table, and a failure ends only its own case.
MeltOutcome melt_several(const runtime::Catalog& catalog, const std::vector<MeltArguments>& cases,
                         PipelineArguments run, runtime::Cluster& cluster, MeltTable& table) {
  if (cluster.size() > 1) {
    throw InputError("several potentials or elements need one process; under MPI, melt each alone");
  }
  runtime::RunOptions options = run.options;
  options.folder = options.folder.empty() ? "results/table" : options.folder;
  const std::filesystem::path folder = options.folder;
  const runtime::FolderLock lock(folder);
  runtime::require_own_folder(folder / "report");
  run.options.folder = "";
  std::vector<std::string> failures;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const MeltArguments& arguments = cases[i];
    runtime::throw_if_stop_requested();
    const std::string name =
        arguments.potential_file + (arguments.element ? ", " + *arguments.element : "");
    if (!options.quiet) {
      fmt::print(stderr, "{} of {}: {}\n", i + 1, cases.size(), name);
    }
    MeltOutcome outcome;
    try {
      outcome = melt(catalog, arguments, run, cluster, folder);
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      outcome.failure = error.what();
      fmt::print(stderr, "{}: warning: {}\n", name, outcome.failure);
    }
    if (!outcome.failure.empty()) {
      failures.push_back(fmt::format("{}: {}", name, outcome.failure));
    }
    table.add(arguments, outcome);
  }
  runtime::replace_file(folder / "table.csv", table.table().csv());
  return {options.folder, with_report(catalog, table.described(), options),
          failures.empty()
              ? ""
              : fmt::format("{} of {} failed, and the table is written. The first is {}",
                            failures.size(), cases.size(), failures[0])};
}

}  // namespace

void melt_command(const runtime::Catalog& catalog, const MeltRequest& request,
                  const PipelineArguments& run, runtime::Cluster& cluster) {
  const std::vector<MeltArguments> cases = cases_of(request);
  MeltTable table;
  const MeltOutcome outcome = cases.size() > 1 ? melt_several(catalog, cases, run, cluster, table)
                                               : melt(catalog, cases[0], run, cluster, "results");
  if (cluster.rank() != 0) {
    return;
  }
  if (cases.size() == 1) {
    table.add(cases[0], outcome);
  }
  if (request.as_json) {
    fmt::print(
        "{}\n",
        runtime::to_json(Value::Object{{"folder", outcome.folder}, {"rows", table.records()}}, 2));
    std::fflush(stdout);
  } else if (!run.options.quiet) {
    print_findings(outcome.results, outcome.folder);
  }
  if (!outcome.failure.empty()) {
    throw Error(outcome.failure);
  }
}

}  // namespace zmelt::cli
