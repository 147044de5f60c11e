// The replicas of one length that an estimate rests on.
#pragma once

#include <optional>
#include <vector>

#include "point.hpp"
#include "relaxation/relaxation.hpp"

namespace zmelt::coexistence {

struct ReplicaSet {
  double duration = 0;
  std::vector<Replica> replicas = {};

  std::size_t size() const { return replicas.size(); }
  /// How many it takes for an estimate.
  std::size_t fewest() const;
  std::size_t lost() const;
  /// Those that keep both phases are none if over a quarter do not.
  bool is_fair_sample() const { return 4 * lost() <= size(); }
  double length_ps() const;

  /// Of those that kept both phases.
  std::optional<relaxation::Fit> fit(double goal_K) const;
  /// Where to look next. It needs no fit, and heeds the replicas that lost a phase.
  double rough_melting_K() const;
  /// Whether a crystal that is sized for the one temperature is nearly unstrained at the other.
  bool is_unstrained(double centre_K, double melting_K) const;
  /// Leaves out those whose crystals are not. Returns whether there were any.
  bool drop_strained(double melting_K);

  /// Makes this set and its fit the point's estimate.
  void report(const relaxation::Fit& found, Point& point) const;
};

}  // namespace zmelt::coexistence
