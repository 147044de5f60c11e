// Reads a runs table: zmelt's own, or a user's table of waiting times.
#pragma once

#include <string>
#include <vector>

#include "text/table_reader.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::runs {

struct RunsFile {
  /// In the file's order, and `unnumbered` where it gives no index.
  std::vector<Run> runs;
  /// What was assumed or left out. They do not name the file, so that equal ones can be merged.
  std::vector<std::string> warnings;
};

/// Whether a column rises in even steps, but for rounding, over the next rows, which it reads. The
/// times of a trace do, and waiting times do not.
bool rises_evenly(text::TableReader& table, std::size_t column);

/// `window_ps`, which may be `missing`, serves the rows that have no window of their own. Throws
/// InputError with the file, the line and the cause.
RunsFile read_runs(text::LineReader& lines, double window_ps);

}  // namespace zmelt::runs
