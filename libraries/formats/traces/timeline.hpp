// Puts the rows of a file on one time axis without repeats, and tells where a new run begins.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "traces/history.hpp"

namespace zmelt::traces {

struct Row {
  /// The file's own time, which may be reset or go back.
  double clock_ps = missing;
  double step = missing;
  double temperature_K = missing;
  double pressure_GPa = missing;
  /// The total. Both are in eV, or else in one unit that is not known.
  double energy = missing;
  double kinetic_energy = missing;
  bool energy_is_in_eV = true;
};

/// What a log says of the rows that follow.
struct Part {
  bool new_velocities = false;
  std::string thermostat = {};
  /// The clock at which the part starts, in a format that does not repeat the last state.
  double start_ps = missing;
  /// For such a part: the warning to give, if any, when it is read as continuing the run.
  std::string if_continued = {};
};

/// They do not name the file, so that equal ones can be merged.
using Warnings = std::set<std::string>;

class Timeline {
 public:
  using Sink = std::function<void(const History&)>;

  /// `sink` gets each run as it ends.
  Timeline(Sink sink, Warnings& warnings) : sink_(std::move(sink)), warnings_(warnings) {}

  void announce(Part part) { announced_ = std::move(part); }
  void add(const Row& row);
  /// Hands over the run under way.
  void finish();
  /// Forgets the run under way.
  void discard() { run_ = {}; }

  bool started() const { return !run_.time_ps.empty(); }
  /// The row last added. Before the first, its clock is 0.
  const Row& last() const { return last_; }

 private:
  void join(const Row& row, const Part& part, bool announced);
  void follow(const Row& row, const Part& part);
  void begin(const Row& row, const Part& part, bool at_start);
  /// Whether the energy moves from the last row's by far more than it usually does.
  bool energy_jumps(const Row& row) const;
  /// Of a row at the time of the last one. `announced` is whether it opens a part.
  bool has_new_velocities(const Row& row, bool announced) const;
  void append(const Row& row);

  Sink sink_;
  Warnings& warnings_;
  std::optional<Part> announced_;
  History run_;
  Row last_ = {0};
  /// The run's time less the file's clock.
  double offset_ps_ = 0;
  double timestep_ps_ = missing;
  double first_interval_ps_ = missing;
  /// The changes of the energy from row to row in this run: their count, and their sum of squares.
  double energy_changes_ = 0;
  double energy_change_squares_ = 0;
  /// Whether the file shows the run begin, as it does if another came before.
  bool beginning_seen_ = false;
};

}  // namespace zmelt::traces
