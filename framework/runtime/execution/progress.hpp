// Progress on standard error: a bar on a terminal, and plain lines in a log.
#pragma once

#include <chrono>
#include <mutex>
#include <string>

namespace zmelt::runtime {

/// "42 s", "3 min 20 s", "5 h 12 min" or "3.2 days".
std::string format_duration(double seconds);

class Stopwatch {
 public:
  double elapsed_s() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
 public:
  Progress(std::string label, bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Clears the bar.
  ~Progress();

  /// Any thread may call it, as often as it likes. The time left comes from the rate since the
  /// first call with this total, so work that was done before that does not distort it.
  void update(double done, double total);
  /// Later updates are of this step alone, and show its text. The first is shown at once.
  void begin_step(std::string text);
  /// On a line of its own, even if progress is quiet.
  void warn(const std::string& sentence);

 private:
  std::string label_;
  std::string step_;
  bool step_is_new_ = false;
  bool quiet_;
  bool terminal_;
  Stopwatch stopwatch_;
  std::mutex mutex_;
  double total_ = 0;
  double first_done_ = 0;
  double first_s_ = 0;
  double shown_s_ = 0;
};

}  // namespace zmelt::runtime
