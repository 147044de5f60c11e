// The formats of traces. Each has a test on the first lines of a file, and a reader that adds the
// file's rows or throws InputError.
#pragma once

#include <span>
#include <string_view>

#include "traces/reading.hpp"

namespace zmelt::traces {

using Head = std::span<const std::string_view>;

bool is_lammps_log(Head head);
void read_lammps_log(Reading& reading);

bool is_xvg(Head head);
void read_xvg(Reading& reading);

bool is_vasp_output(Head head);
void read_vasp_output(Reading& reading);

bool is_gpumd_thermo(Head head);
void read_gpumd_thermo(Reading& reading);

/// Whether a table is a trace, and not a table of runs.
bool is_trace_table(text::LineReader& lines, const Options& options);
void read_trace_table(Reading& reading);

}  // namespace zmelt::traces
