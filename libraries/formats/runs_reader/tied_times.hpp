// A script that stops each run at a limit often writes that limit as the waiting time.
#pragma once

#include <cstddef>
#include <span>

#include "zmelt/runs.hpp"

namespace zmelt::runs {

struct Tie {
  /// 0 if there is no tie.
  std::size_t runs = 0;
  /// The place of one of them.
  std::size_t place = 0;
  /// Whether it is too large to be put down to rounding.
  bool stands_out = false;
};

/// Among melts with no window: the worst tie at the longest time, of all or of one temperature.
Tie tie_at_longest_time(std::span<const Run> runs);

}  // namespace zmelt::runs
