// What the first rank and the others say to each other.
#pragma once

#include "bytes/bytes.hpp"
#include "runtime/campaign/task_pool.hpp"

namespace zmelt::runtime {

/// From the first rank.
struct Orders {
  std::vector<Job> jobs = {};
  /// For TaskPool::cancel.
  std::size_t cancelled_batch = 0;
  bool leave = false;
};

/// To the first rank.
struct Report {
  std::size_t queue_depth = 0;
  std::vector<Event> events = {};
  /// Only in a rank's first report: the physics of all its stages, as JSON.
  std::string physics = {};
};

inline auto members_of(Job& j) {
  return std::tie(j.stage, j.batch, j.position, j.task, j.checkpoint);
}
inline auto members_of(Event& e) { return std::tie(e.kind, e.batch, e.position, e.bytes); }
inline auto members_of(Orders& o) { return std::tie(o.jobs, o.cancelled_batch, o.leave); }
inline auto members_of(Report& r) { return std::tie(r.queue_depth, r.events, r.physics); }

}  // namespace zmelt::runtime
