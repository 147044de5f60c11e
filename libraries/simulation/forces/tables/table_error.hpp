// How far a set of tables would move the forces in a hot crystal.
#pragma once

#include <array>
#include <vector>

#include "forces/tables/tables.hpp"

namespace zmelt::forces {

/// Samples the potential once, so that many tables can be judged against it.
class TableJudge {
 public:
  /// Distances below `from_A` are left out.
  TableJudge(const Potential& potential, double spacing_A, double from_A);

  /// An estimate of the forces' RMS error over their RMS size, or of the density's if that is more.
  double error(const Tables& tables) const;
  /// The distance, among those that atoms reach, at which the force is least like a polynomial.
  double sharpest_kink_A() const;

 private:
  struct Point {
    double r = 0;
    /// How many neighbours lie here, in a warm crystal and in one that is melting.
    std::array<double, 2> weights = {};
    double strength = 0;
    double density = 0;
  };

  std::vector<Point> points_;
  /// F′ in the crystal, with which a pair's strength is −(φ′ + 2F′ρ′)/r.
  double embedding_slope_ = 0;
};

}  // namespace zmelt::forces
