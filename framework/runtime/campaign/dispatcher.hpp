// The first rank's side of a campaign: it hands runs out to its own threads and to the other ranks
// as they come free, and stores what comes back.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "runtime/campaign/cluster.hpp"
#include "runtime/campaign/run_pool.hpp"
#include "runtime/campaign/store.hpp"
#include "runtime/execution/progress.hpp"
#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

class Dispatcher {
 public:
  /// `cluster` may be null.
  Dispatcher(const Pipeline& pipeline, Store& store, Cluster* cluster, int threads,
             double checkpoint_interval_s);

  /// See StageContext::simulate. However it ends, the runs that finished are stored.
  std::vector<RunRecord> simulate(std::size_t stage, std::span<const RunKey> keys,
                                  Progress& progress);
  /// At each temperature, the stored runs below the first index that is not stored. Quick melters
  /// finish first, so any run beyond a gap has been selected by its outcome.
  std::vector<RunRecord> stored_sequences(std::size_t stage, std::span<const RunKey> keys) const;

 private:
  struct Request;
  struct Rank {
    std::size_t appetite = 0;
    std::size_t in_hand = 0;
  };

  void hand_out(Request& request);
  void gather(Request& request);
  void take(Request& request, Rank& from, std::vector<Event> events);
  void commit(Request& request);
  void wind_down(Request& request);

  const Pipeline& pipeline_;
  Store& store_;
  Cluster* cluster_;
  RunPool pool_;
  std::vector<Rank> ranks_;
};

}  // namespace zmelt::runtime
