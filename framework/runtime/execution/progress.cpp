#include "runtime/execution/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

namespace zmelt::runtime {

std::string format_duration(double seconds) {
  if (seconds < 10) {
    return fmt::format("{:.1f} s", seconds);
  }
  if (seconds > 48 * 3600) {
    return fmt::format("{:.1f} days", seconds / 86400);
  }
  const long whole = std::lround(seconds);
  if (whole < 100) {
    return fmt::format("{} s", whole);
  }
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

Progress::Progress(std::string label, bool quiet)
    : label_(std::move(label)), quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (terminal_ && shown_s_ > 0) {
    std::cerr << "\r\033[K";
  }
}

void Progress::begin_step(std::string text) {
  const std::lock_guard lock(mutex_);
  step_is_new_ = step_is_new_ || text != step_;
  step_ = std::move(text);
  total_ = 0;
}

void Progress::warn(const std::string& sentence) {
  const std::lock_guard lock(mutex_);
  std::cerr << fmt::format("{}{}: warning: {}\n", terminal_ && shown_s_ > 0 ? "\r\033[K" : "",
                           label_, sentence);
}

void Progress::update(double done, double total) {
  if (quiet_ || !(total > 0)) {
    return;
  }
  const std::lock_guard lock(mutex_);
  const double now_s = stopwatch_.elapsed_s();
  if (total != total_) {
    total_ = total;
    first_done_ = done;
    first_s_ = now_s;
  }
  // A log gets a line every 10 s at first, and every 5 minutes in a long campaign.
  const double pause_s = terminal_ ? 0.2 : std::clamp(now_s / 10, 10.0, 300.0);
  if (now_s - shown_s_ < pause_s && !step_is_new_) {
    return;
  }
  shown_s_ = now_s;
  step_is_new_ = false;
  const double fraction = std::clamp(done / total, 0.0, 1.0);
  std::string state = fmt::format("{:3.0f}%  {:.0f}/{:.0f}", 100 * fraction, done, total);
  if (done > first_done_) {
    const double left_s = (now_s - first_s_) * std::max(total - done, 0.0) / (done - first_done_);
    state += fmt::format(", about {} left{}", format_duration(left_s),
                         step_.empty() ? "" : " in this step");
  }
  if (!step_.empty()) {
    state = step_ + ": " + state.substr(state.find("%  ") + 3);
  }
  if (terminal_ && !step_.empty()) {
    // A line that wrapped could not be redrawn.
    std::cerr << fmt::format("\r\033[?7l{:.16}: {}\033[K\033[?7h", label_, state);
  } else if (terminal_) {
    const std::string bar(static_cast<std::size_t>(fraction * 20), '#');
    std::cerr << fmt::format("\r{:.16} [{:.<20}] {}\033[K", label_, bar, state);
  } else {
    std::cerr << fmt::format("{}: {}\n", label_, state);
  }
}

}  // namespace zmelt::runtime
