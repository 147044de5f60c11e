// Each atom's neighbours within a cutoff, in all periodic images.
//
// As in the tile kernel, the period is the box or the least multiple of it that is two cutoffs
// long, with the atoms repeated to fill it. A neighbour is then the nearest image of one of those
// points. A Verlet list holds the candidates, in the order of the points, and each offset is worked
// out from the present positions alone. So no bit depends on when the list was made.
#pragma once

#include <cstdint>
#include <vector>

#include "forces/force_term.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt::forces {

/// An atom or one of its images.
struct alignas(32) PeriodicPoint {
  /// Of the period, and not wrapped into it.
  Vector3 fractions = {};
  std::uint32_t slot = 0;
  std::uint32_t element = 0;
};

struct FoundNeighbours {
  std::size_t count = 0;
  /// The nearest one's squared distance.
  double least_A2 = 0;
};

class NeighbourList {
 public:
  NeighbourList(const Cell& cell, double cutoff_A);

  /// The most memory that one takes.
  static double bytes_for(const Cell& cell, double cutoff_A);

  void follow_box(const Box& box);
  /// Takes the present positions. Throws OutOfRange if they are not finite.
  void update(const Kinematics& motion);

  /// At most how many neighbours any atom has.
  std::size_t most_neighbours() const { return most_candidates_; }
  /// Writes an atom's neighbours and their slots. Both arrays need room for `most_neighbours`.
  FoundNeighbours find(std::size_t slot, Neighbour* neighbours, std::uint32_t* slots) const;

 private:
  /// Whether no two points that were left out can have come within the cutoff.
  bool holds() const;
  void build();

  Cell cell_;
  double cutoff_A_;
  double skin_A_;
  std::array<std::size_t, 3> repeats_ = {};
  Box period_;
  /// The atoms come first, and then each of their images.
  std::vector<PeriodicPoint> points_;
  /// The period and the atoms for which the list was made. There are none if it must be made anew.
  Box listed_period_;
  std::vector<PeriodicPoint> listed_;
  /// An atom's candidates are the points from candidates_[starts_[slot]] on.
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> candidates_;
  std::size_t most_candidates_ = 0;
};

}  // namespace zmelt::forces
