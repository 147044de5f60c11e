// How many steps a simulation takes in one call.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace zmelt::protocols {

/// Keeps each call short enough that an interrupt is seen soon, however slow a step is, and yet
/// long, since each call ends with the energies. A trajectory does not depend on how it is divided.
class StepChunks {
 public:
  /// Takes from 1 to `most` steps, and returns how many.
  template <class Run>
  std::int64_t advance(Run& run, std::int64_t most) {
    using Clock = std::chrono::steady_clock;
    const std::int64_t steps = std::min(most, longest_);
    const Clock::time_point start = Clock::now();
    run.advance(steps);
    if (steps == longest_ && Clock::now() - start < std::chrono::milliseconds(100)) {
      longest_ *= 2;
    }
    return steps;
  }

 private:
  std::int64_t longest_ = 1;
};

}  // namespace zmelt::protocols
