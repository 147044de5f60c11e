// `zmelt melt`: the melting point of one potential, or a table of several.
#include <fmt/format.h>

#include "cli/melt_batch.hpp"
#include "cli/melt_cases.hpp"
#include "runtime/pipeline/json.hpp"

namespace zmelt::cli {

void melt_command(const runtime::Catalog& catalog, const MeltRequest& request,
                  const PipelineArguments& run, runtime::Cluster& cluster) {
  const std::vector<MeltArguments> cases = cases_of(request);
  MeltTable table;
  MeltOutcome outcome;
  if (cases.size() > 1 || asks_for_all_elements(request)) {
    outcome = melt_batch(catalog, cases, run, cluster, table);
  } else if (holds_table(run.options.folder)) {
    throw InputError(run.options.folder +
                     ": the folder has a table of several melting points; choose another --out");
  } else {
    outcome = melt(catalog, plan_melt(catalog, cases[0], run, "results"), cluster);
    table.add(cases[0], outcome);
  }
  if (cluster.rank() != 0) {
    return;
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
