// What the first rank and the others say to each other. All ranks run one build on one
// architecture, so numbers travel as they lie in memory.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/campaign/run_pool.hpp"

namespace zmelt::runtime {

/// From the first rank.
struct Orders {
  enum class Kind { work, stop, leave };

  Kind kind = Kind::work;
  std::vector<Job> jobs = {};
};

/// To the first rank.
struct Report {
  std::size_t appetite = 0;
  std::vector<Event> events = {};
  /// Only in a rank's first report: the physics of all its stages, as JSON.
  std::string physics = {};
};

std::string encode(Orders orders);
std::string encode(Report report);
Orders decode_orders(std::string_view bytes);
Report decode_report(std::string_view bytes);

}  // namespace zmelt::runtime
