// Tells the user what zmelt is waiting for, when LAMMPS is silent or grows large. It never ends the
// wait, since a costly potential or a busy file system may take any time.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <string>
#include <string_view>

namespace zmelt::lammps {

inline constexpr std::string_view wrapper_advice =
    "ZMELT_LAMMPS must name LAMMPS, or a wrapper that passes on its standard input and its open "
    "files, as `exec lmp \"$@\"` does";

/// One wait for one child.
class Waiting {
 public:
  static constexpr int look_interval_ms = 1000;

  /// `group` is the child's process group. Without `commands`, it is the wait for a first answer.
  /// Both texts must outlive the wait.
  Waiting(pid_t group, std::string_view program, std::string_view commands)
      : group_(group), program_(program), commands_(commands) {}

  /// To be called at least once in each interval. It prints on standard error.
  void look();

 private:
  using Clock = std::chrono::steady_clock;

  pid_t group_;
  std::string_view program_;
  std::string_view commands_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_look_ = start_;
  Clock::time_point last_work_ = start_;
  double processor_ticks_ = 0;
};

}  // namespace zmelt::lammps
