#include "waiting.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>

#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

struct Usage {
  /// Whether a process is running, or waiting for a core or a disk.
  bool is_active = false;
  double processor_ticks = 0;
  double resident_GB = 0;
};

/// Of the whole group, since the child may be only a wrapper. The fields are in proc_pid_stat(5).
Usage usage_of(pid_t group) {
  enum Field { state = 3, process_group = 5, user_ticks = 14, system_ticks, resident_pages = 24 };
  Usage usage;
  std::error_code unreadable;
  for (const auto& process : std::filesystem::directory_iterator("/proc", unreadable)) {
    std::string line;
    std::getline(std::ifstream(process.path() / "stat"), line);
    const auto words = text::split_words(std::string_view(line).substr(line.rfind(')') + 1));
    const auto number = [&](std::size_t field) {
      return field - state < words.size() ? text::parse_number(words[field - state]).value_or(0)
                                          : 0;
    };
    if (number(process_group) == group) {
      usage.is_active = usage.is_active || words[0] == "R" || words[0] == "D";
      usage.processor_ticks += number(user_ticks) + number(system_ticks);
      usage.resident_GB +=
          number(resident_pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e9;
    }
  }
  return usage;
}

/// All children share it, and it rises each time that it is passed. So a long campaign prints only
/// a few lines.
struct Threshold {
  std::atomic<double> limit;
  double growth;

  bool is_passed_by(double value) {
    double seen = limit;
    return value > seen && limit.compare_exchange_strong(seen, growth * value);
  }
};

/// The last one, apart from those that only fetch an answer.
std::string_view main_command(std::string_view commands) {
  std::string_view found;
  for (const std::string_view line : text::split_lines(commands)) {
    found = found.empty() || !(line.empty() || line.starts_with("print")) ? line : found;
  }
  return found;
}

}  // namespace

void Waiting::look() {
  static Threshold idle_s{1.5, 20};
  static Threshold silent_s{60, 5};
  static Threshold resident_GB{2, 2};
  const Clock::time_point now = Clock::now();
  if (now - last_look_ < std::chrono::milliseconds(look_interval_ms)) {
    return;
  }
  last_look_ = now;
  const Usage usage = usage_of(group_);
  if (usage.is_active || usage.processor_ticks != processor_ticks_) {
    last_work_ = now;
  }
  processor_ticks_ = usage.processor_ticks;
  const auto seconds_since = [&](Clock::time_point then) {
    return std::chrono::duration<double>(now - then).count();
  };
  if (idle_s.is_passed_by(seconds_since(last_work_)) ||
      silent_s.is_passed_by(seconds_since(start_)) || resident_GB.is_passed_by(usage.resident_GB)) {
    fmt::print(
        stderr,
        "zmelt: warning: LAMMPS ({}) has not answered{} for {:.0f} s, and zmelt goes on waiting. "
        "It is {}, and holds {:.2f} GB of memory.{}\n",
        program_, commands_.empty() ? "" : fmt::format(" \"{:.80}\"", main_command(commands_)),
        seconds_since(start_), last_work_ == now ? "at work" : "idle", usage.resident_GB,
        commands_.empty() ? fmt::format(" {}.", wrapper_advice) : "");
  }
}

}  // namespace zmelt::lammps
