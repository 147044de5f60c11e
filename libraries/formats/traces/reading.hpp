// What the reader of one format works with, and the checks that all formats share.
#pragma once

#include <string_view>

#include "text/line_reader.hpp"
#include "traces/lammps_script.hpp"
#include "traces/options.hpp"
#include "traces/timeline.hpp"

namespace zmelt::traces {

/// The options that a file had a use for, or that it agrees with.
struct UsedOptions {
  bool timestep = false;
  bool column = false;
  bool time_unit = false;
  bool epsilon = false;
  bool units = false;
};

/// An option that was given is never passed over in silence.
void warn_of_unused(const Options& options, const UsedOptions& used, Warnings& warnings);

struct Reading {
  text::LineReader& lines;
  const Options& options;
  Timeline& timeline;
  Warnings& warnings;
  UsedOptions& used;
  /// It outlives the file, since a restarted run's log does not state its units again.
  LammpsScript& script;
  /// Set by a reader whose further faults are not those of the last line.
  bool read_to_end = false;

  /// Refuses an impossible row, and leaves out a last one that is half written.
  void add(const Row& row);
  /// Throws InputError if `word` is not a finite number. `what` is "the temperature", say.
  double number(std::string_view word, std::string_view what) const;
  /// The one that the file states or, if that is `missing`, the user's. Throws InputError.
  double timestep_ps(double stated_ps);
  /// The time between rows that have neither a step nor a time. Throws InputError.
  double row_interval_ps();
  void warn_cut_short();
};

}  // namespace zmelt::traces
