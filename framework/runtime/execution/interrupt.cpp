#include "runtime/execution/interrupt.hpp"

#include <atomic>
#include <csignal>

#include "zmelt/error.hpp"

namespace zmelt::runtime {
namespace {

std::atomic<bool> stop_signal_seen = false;

void note_stop_signal(int /*number*/) { stop_signal_seen = true; }

}  // namespace

void catch_stop_signals() {
  struct sigaction action = {};
  action.sa_handler = note_stop_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool stop_requested() { return stop_signal_seen; }

void throw_if_stop_requested() {
  if (stop_requested()) {
    throw Interrupted();
  }
}

}  // namespace zmelt::runtime
