// The life of every rank but the first: compute the tasks that it sends, and write nothing.
#pragma once

#include "runtime/campaign/cluster.hpp"
#include "runtime/execution/execute.hpp"

namespace zmelt::runtime {

/// Returns when the first rank dismisses it.
void serve(const Pipeline& pipeline, const RunOptions& options, Cluster& cluster);

/// Called by the first rank once the pipeline has ended.
void dismiss_workers(Cluster& cluster);

}  // namespace zmelt::runtime
