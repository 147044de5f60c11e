#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "cli/commands.hpp"
#include "runtime/campaign/resources.hpp"
#include "runtime/campaign/worker.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/execution/progress.hpp"
#include "zmelt/system.hpp"

namespace zmelt::cli {
namespace {

runtime::Document load_document(const PipelineArguments& arguments) {
  runtime::Document document =
      runtime::read_document(arguments.file == "-" ? "/dev/stdin" : arguments.file);
  if (arguments.file == "-") {
    document.origin = "pipeline";
    document.folder = "";
  }
  for (const std::string& assignment : arguments.overrides) {
    runtime::apply_override(document, assignment);
  }
  return document;
}

/// A system that can be coupled is sure to have atoms in a box.
std::string describe_cell(const System* system) {
  if (system == nullptr || system->coupling() == nullptr) {
    return "";
  }
  const std::unique_ptr<Simulation> at_rest = system->start(0, 0, 0);
  const Snapshot cell = at_rest->snapshot();
  std::map<std::string, std::size_t> counts;
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    ++counts[cell.element_of(atom)];
  }
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [element, count] : counts) {
    parts.push_back(fmt::format("{} atoms{}", count, element == "X" ? "" : " of " + element));
  }
  return fmt::format(
      "The starting cell has {}, in {:.4g} Å. Its pressure is {:.2f} GPa at 0 K, and rises as it "
      "is heated.\n",
      fmt::join(parts, " and "), fmt::join(cell.box_A, " × "), at_rest->sample().pressure_GPa);
}

}  // namespace

void run_command(const runtime::Catalog& catalog, const PipelineArguments& arguments,
                 runtime::Cluster& cluster) {
  runtime::RunOptions options = arguments.options;
  const runtime::Document document = load_document(arguments);
  if (options.folder.empty()) {
    options.folder = "results" / std::filesystem::path(document.origin).stem();
  }
  const std::deque<StageResult> results = run_document(catalog, document, options, cluster);
  if (!options.quiet && cluster.rank() == 0) {
    print_findings(results, options.folder);
  }
  if (const std::string failure = first_failure(results); !failure.empty()) {
    throw Error(failure);
  }
}

std::deque<StageResult> run_document(const runtime::Catalog& catalog,
                                     const runtime::Document& document,
                                     const runtime::RunOptions& options,
                                     runtime::Cluster& cluster) {
  const runtime::Pipeline pipeline = runtime::check_pipeline(document, catalog);
  runtime::catch_stop_signals();
  if (cluster.rank() != 0) {
    runtime::serve(pipeline, options, cluster);
    return {};
  }
  std::deque<StageResult> results;
  try {
    results = runtime::execute(pipeline, options, &cluster);
  } catch (const Interrupted&) {
    fmt::print(stderr,
               "The finished runs are kept in {}. To resume, run the same command again{}. To "
               "analyse them as they are, add --partial.\n",
               options.folder, options.fresh ? " without --fresh" : "");
    throw;
  }
  runtime::dismiss_workers(cluster);
  return results;
}

std::string first_failure(const std::deque<StageResult>& results,
                          const std::string& optional_stage) {
  for (const StageResult& result : results) {
    if (!result.failure.empty() && result.name != optional_stage) {
      return fmt::format("stage \"{}\" is incomplete, and what it found is written. {}",
                         result.name, result.failure);
    }
  }
  return "";
}

void check_command(const runtime::Catalog& catalog, const PipelineArguments& arguments) {
  const runtime::Document document = load_document(arguments);
  const runtime::Pipeline pipeline = runtime::check_pipeline(document, catalog);
  const int threads = runtime::threads_for(arguments.options.threads, 1);
  runtime::check_memory(pipeline, threads);
  runtime::print_warnings(pipeline);
  // Estimating a cost takes steps, which can fail, so nothing is printed before the end.
  std::string text = describe_cell(pipeline.stages.front().setup.system.get());
  for (const runtime::PlannedStage& planned : pipeline.stages) {
    text += fmt::format("  {} ({})", planned.setup.name, planned.stage->name());
    const std::optional<Cost> cost = planned.stage->estimate_cost();
    if (cost && planned.simulates()) {
      const std::string least = runtime::format_duration(cost->least_s / threads);
      const std::string most = runtime::format_duration(cost->most_s / threads);
      text += fmt::format(": on {} core{}, ", threads, threads == 1 ? "" : "s");
      if (cost->basis.empty()) {
        text += fmt::format("from {} if all melt at once to {} if none melts", least, most);
      } else {
        text += fmt::format("{} {} {}", least == most ? "about" : "from " + least + " to", most,
                            cost->basis);
      }
    } else if (cost) {
      text += fmt::format(": up to {}", runtime::format_duration(cost->most_s));
    }
    text += "\n";
  }
  fmt::print("{} is valid.\n{}", document.origin, text);
}

}  // namespace zmelt::cli
