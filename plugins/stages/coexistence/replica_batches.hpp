// Running replicas. A batch has one centre, for which its crystal is sized. Its replicas start
// alternately above and below that temperature.
#pragma once

#include "replica_set.hpp"
#include "requests.hpp"

namespace zmelt::coexistence {

class ReplicaBatches {
 public:
  /// It refers to the requests. The plan is the first guess's.
  ReplicaBatches(Requests& requests, const protocols::CellPlan& plan)
      : requests_(requests), crystal_{plan} {}

  /// Of the one-phase crystal at the present centre.
  const protocols::CellPlan& plan() const { return crystal_.plan; }
  double centre_K() const { return crystal_.plan.temperature_K; }
  /// How many replicas of the present batch have not been run.
  std::size_t left() const { return left_; }

  /// False, with no new batch, if the crystal melts by itself there.
  bool begin(double new_centre_K, std::size_t size);
  void end() { left_ = 0; }
  /// Adds so many of the batch to the set, which gives their length. False if a partial campaign
  /// lacks some.
  bool run(const char* step, std::size_t count, ReplicaSet& set);

  /// How many more of this length the budget allows, in whole pairs.
  std::size_t affordable(double duration) const;
  /// Whether "longest_replica_ps" allows this length.
  bool may_last(double duration) const;

 private:
  void choose_offset();
  two_phase::ReplicaTask task(double duration, int number) const;

  Requests& requests_;
  protocols::SizedCrystal crystal_;
  /// How far replicas start from the centre, as a share of it.
  double offset_ = missing;
  std::size_t left_ = 0;
  bool is_new_ = false;
  int next_number_ = 0;
};

}  // namespace zmelt::coexistence
