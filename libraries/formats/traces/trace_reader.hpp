// Reads temperature traces, whose format it recognises from their content, and finds their melts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/line_reader.hpp"
#include "traces/reading.hpp"
#include "zmelt/detector.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::traces {

/// Later runs keep no thinned trace for figures.
inline constexpr std::size_t most_kept_traces = 5000;

struct TracedRun {
  /// Unnumbered and with no source. It has an initial temperature only if the trace shows one.
  RunRecord record;
  /// The total energy's mean and standard deviation along the trace.
  double mean_energy_eV = missing;
  double energy_spread_eV = missing;
  /// If not, it is no run of the Z-method, and no melt was taken from it.
  bool conserves_energy = true;
};

/// Such as "a LAMMPS log", if the file is in a program's own format. It reads no line.
std::string_view program_format(text::LineReader& lines);
/// Whether a file is a trace, and not a table of runs. It reads no line.
bool is_trace(text::LineReader& lines, const Options& options);

/// Reads one file, or the consecutive files of one run. Its members throw InputError.
class TraceReader {
 public:
  /// The detector must outlive the reader.
  TraceReader(Options options, const Detector& detector);
  TraceReader(const TraceReader&) = delete;
  TraceReader& operator=(const TraceReader&) = delete;

  void read(text::LineReader& lines);
  /// At least one run: a log may hold several.
  std::vector<TracedRun> finish();
  const Warnings& warnings() const { return warnings_; }

 private:
  void split_by_length(const History& history);
  void split(const History& history);
  void judge(const History& history);

  Options options_;
  const Detector& detector_;
  Warnings warnings_;
  UsedOptions used_;
  Timeline timeline_;
  LammpsScript script_;
  /// The file and line that reading ended at.
  std::string end_;
  std::vector<TracedRun> free_runs_;
  std::vector<TracedRun> thermostatted_runs_;
  std::string thermostat_;
  /// Why the detector last refused a part, and whether it refused one at constant energy.
  std::string refusal_ = "there are no two rows with a temperature and a rising time";
  bool refused_free_run_ = false;
};

}  // namespace zmelt::traces
