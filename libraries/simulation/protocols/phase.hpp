// Judging what a cell holds: whether the given crystal's order has lasted, and whether atoms flow.
#pragma once

#include "protocols/cell_run.hpp"

namespace zmelt::protocols {

enum class Phase { crystal, liquid, both, other_solid, gas };

constexpr std::array<const char*, 5> names_of(Phase /*unused*/) {
  return {"crystal", "liquid", "both", "other solid", "gas"};
}

/// A liquid keeps about 0.03 of the ideal crystal's order, and a superheated crystal over 0.25.
inline constexpr double least_kept_order = 0.12;
/// In this time about 80% of a liquid's atoms move by 0.7 spacings, 70% beside a crystal, and
/// hardly any of a solid's.
inline constexpr double flow_duration = 8;

struct CrystalOrder {
  /// Whether a sublattice has kept all its reflections.
  bool is_kept = false;
  /// Among those that have, the one with the highest N·order, which stands out best from a liquid's
  /// noise.
  int sublattice = 0;
  /// That one's order, and its share of the ideal crystal's.
  double order = missing;
  double kept_share = missing;
};

/// Against `ideal`, the perfect crystal of so many unit cells.
CrystalOrder measure_order(const UnitCell& unit, const Repeats& repeats, const Snapshot& ideal,
                           const Snapshot& now);
CrystalOrder measure_order(CellRun& run);

/// These three are for the plan's sublattice: its order in the ideal crystal, in slabs along the
/// present cell, and around each atom of a cell.
double ideal_order(const CellRun& run);
std::vector<double> order_along_z(CellRun& run);
std::vector<double> order_of_atoms(const CellRun& run, const Snapshot& cell);

/// Each sublattice has a median squared displacement between two sets of positions in a box. This
/// is the least of those, in squared spacings.
double least_median_shift(const UnitCell& unit, const Vector3& box_A,
                          std::span<const Vector3> before_A, std::span<const Vector3> after_A);
/// In two thermal times, that is about 0.4 in a liquid, and below 0.1 in a hot crystal.
inline constexpr double least_liquid_shift = 0.2;

/// Notes where the atoms are, to see `flow_duration` later which have moved away.
class FlowTest {
 public:
  /// It refers to the run.
  explicit FlowTest(CellRun& run);

  /// The sublattices that have flowed, in this share of the cell.
  std::vector<int> flowing_sublattices(double share = 1) const;
  bool all_flow(double share = 1) const;
  /// As above, since the test began.
  double least_median_shift() const;

 private:
  CellRun& run_;
  std::vector<Vector3> first_A_;
};

}  // namespace zmelt::protocols
