#include "runtime/campaign/worker.hpp"

#include <tbb/global_control.h>

#include "runtime/campaign/messages.hpp"
#include "runtime/campaign/resources.hpp"
#include "runtime/pipeline/json.hpp"

namespace zmelt::runtime {

void serve(const Pipeline& pipeline, const RunOptions& options, Cluster& cluster) {
  const int threads = threads_for(options.threads, cluster.ranks_here());
  check_memory(pipeline, threads * cluster.ranks_here());
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads) + 1);
  TaskPool pool(pipeline, threads, options.checkpoint_interval_s);
  cluster.send(0, bytes::encode(Report{pool.queue_depth(), {}, to_json(pipeline.physics())}));
  for (;;) {
    while (const std::optional<Message> message = cluster.receive()) {
      Orders orders = bytes::decode<Orders>(message->bytes);
      if (orders.leave) {
        return;
      }
      pool.cancel(orders.cancelled_batch);
      for (Job& job : orders.jobs) {
        pool.submit(std::move(job));
      }
    }
    if (std::vector<Event> events = pool.collect(std::chrono::milliseconds(2)); !events.empty()) {
      cluster.send(0, bytes::encode(Report{pool.queue_depth(), std::move(events)}));
    }
  }
}

void dismiss_workers(Cluster& cluster) {
  for (int rank = 1; rank < cluster.size(); ++rank) {
    cluster.send(rank, bytes::encode(Orders{.leave = true}));
  }
}

}  // namespace zmelt::runtime
