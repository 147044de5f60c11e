// Melting several potentials or elements with one command.
#pragma once

#include "cli/melt_table.hpp"

namespace zmelt::cli {

/// Whether melt_batch has written there.
bool holds_table(const std::filesystem::path& folder);

/// Each case gets a folder within that of the table, and a failure ends only its own case. Writes
/// table.csv and a report, and fills `table`.
MeltOutcome melt_batch(const runtime::Catalog& catalog, const std::vector<MeltArguments>& cases,
                       const PipelineArguments& run, runtime::Cluster& cluster, MeltTable& table);

}  // namespace zmelt::cli
