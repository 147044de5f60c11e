// What a LAMMPS log says of its runs outside their thermodynamic output: the commands that it
// echoes, and its messages.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

#include "traces/timeline.hpp"
#include "traces/units.hpp"

namespace zmelt::traces {

bool is_lammps_unit_style(std::string_view name);

class LammpsScript {
 public:
  /// Takes one line, as its words. Most lines mean nothing here.
  void read(std::span<const std::string_view> words);

  bool minimizing() const { return minimizing_; }
  bool reduced_units() const { return style_ == "lj"; }
  /// Of the run that starts now. `epsilon_K` serves only reduced units.
  Units units(double epsilon_K) const;
  /// Call it once for each run whose rows are used.
  Part start_part();

 private:
  void read_command(std::span<const std::string_view> words);
  void read_message(std::span<const std::string_view> words);
  void set_style(std::string_view style);

  /// Empty while it is not known.
  std::string style_;
  /// Both in the log's own unit of time.
  double timestep_ = missing;
  double last_run_timestep_ = missing;
  double atoms_ = missing;
  /// None while it is the unit style's default.
  std::optional<bool> per_atom_;
  /// The style of each fix, by its ID.
  std::map<std::string, std::string, std::less<>> fixes_;
  bool from_the_top_ = false;
  bool new_velocities_ = false;
  bool minimizing_ = false;
};

}  // namespace zmelt::traces
