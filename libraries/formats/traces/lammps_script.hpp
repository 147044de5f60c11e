// What a LAMMPS log says of its runs outside their thermodynamic output: the commands that it
// echoes, and its messages.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "traces/options.hpp"
#include "traces/timeline.hpp"

namespace zmelt::traces {

bool is_lammps_unit_style(std::string_view name);
/// All are `missing` for "lj", and for what is no style.
Units lammps_units(std::string_view style);

class LammpsScript {
 public:
  /// Takes one line, as its words. Most lines mean nothing here.
  void read(std::span<const std::string_view> words);

  /// What `log` sent elsewhere is no longer missing, since the next file holds it.
  void open_file() { log_moved_ = false; }

  bool minimizing() const { return minimizing_; }
  /// Empty if the log does not show it.
  const std::string& style() const { return style_; }
  /// Of the run that starts now, if it is in that style. `epsilon_K` serves only "lj".
  Units units(std::string_view style, double epsilon_K) const;
  /// Whether that timestep is the last run's after a restart, or the default after an `include`.
  bool timestep_is_assumed() const { return timestep_is_assumed_; }
  /// Those of `thermo_style custom`, if `thermo_modify colname` has renamed any of its columns.
  auto renamed_keywords() const {
    return std::span(keywords_).first(is_renamed_ ? keywords_.size() : 0);
  }
  /// Call it once for each run whose rows are used.
  Part start_part();

 private:
  void read_command(std::span<const std::string_view> words);
  void read_message(std::span<const std::string_view> words);
  void set_style(std::string_view style);
  void set_timestep(double timestep, bool is_assumed);
  /// Forgets what a hidden command could change.
  void miss_commands();

  std::string style_;
  /// Both in the log's own unit of time.
  double timestep_ = missing;
  double last_run_timestep_ = missing;
  double atoms_ = missing;
  /// None while it is the unit style's default.
  std::optional<bool> per_atom_;
  /// The style of each fix, by its ID.
  std::map<std::string, std::string, std::less<>> fixes_;
  std::vector<std::string> keywords_;
  bool is_renamed_ = false;
  bool timestep_is_assumed_ = false;
  bool timestep_is_default_ = false;
  /// Whether the log shows every command since LAMMPS started.
  bool from_the_top_ = false;
  bool log_moved_ = false;
  bool new_velocities_ = false;
  bool minimizing_ = false;
};

}  // namespace zmelt::traces
