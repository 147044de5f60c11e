// The first rank's side of a campaign: it hands tasks out to its own threads and to the other ranks
// as they come free, and stores what comes back.
#pragma once

#include <vector>

#include "runtime/campaign/cluster.hpp"
#include "runtime/campaign/store.hpp"
#include "runtime/campaign/task_pool.hpp"
#include "runtime/execution/progress.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

class Dispatcher {
 public:
  /// `cluster` may be null.
  Dispatcher(const Pipeline& pipeline, Store& store, Cluster* cluster, int threads,
             double checkpoint_interval_s);

  /// Gives the batch its stored results, and returns the positions of the other tasks.
  std::vector<std::size_t> load(Batch& batch, Progress& progress) const;
  /// Gives the batch all its results. However this ends, the tasks that finished are stored, and
  /// the dispatcher can take another batch.
  void complete(std::size_t stage, Batch& batch, Progress& progress);
  const Store& store() const { return store_; }

 private:
  struct Request;
  struct Rank {
    /// How many jobs it wants to have, and how many it has.
    std::size_t queue_depth = 0;
    std::size_t assigned = 0;
  };

  void work_through(Request& request, Progress& progress);
  void hand_out(Request& request);
  void gather(Request& request);
  void take(Request& request, Rank& from, std::vector<Event> events);
  void commit(Request& request);
  void cancel(const Request& request);
  [[noreturn]] void wind_down(Request& request);

  const Pipeline& pipeline_;
  Store& store_;
  Cluster* cluster_;
  TaskPool pool_;
  std::vector<Rank> ranks_;
  std::size_t batches_ = 0;
  /// Why no batch can be trusted, if a rank has read another pipeline.
  std::string mismatch_;
};

}  // namespace zmelt::runtime
