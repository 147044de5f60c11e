// The smallest cell with three right angles that a periodic crystal has.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::crystal {

using Edges = std::array<Vector3, 3>;

/// The most copies of the given cell that a supercell may hold. A rhombohedral cell needs 6.
inline constexpr int most_copies = 24;

class Supercell {
 public:
  /// A cell that has right angles is its own supercell. Nothing if there is none. The edges must
  /// enclose a volume.
  static std::optional<Supercell> of(const Edges& edges_A);

  const Vector3& box_A() const { return box_A_; }
  /// The most by which one of its angles was changed to make it a right one.
  double skew_degrees() const { return skew_degrees_; }
  /// The lattice vectors by which the given cell is shifted to fill the supercell.
  const std::vector<Vector3>& shifts_A() const { return shifts_A_; }
  /// A vector of the given frame, in the frame whose axes are the supercell's edges.
  Vector3 turned(const Vector3& vector_A) const;

 private:
  Supercell(const Edges& edges_A, std::vector<Vector3> shifts_A);

  Vector3 box_A_ = {};
  double skew_degrees_ = 0;
  std::vector<Vector3> shifts_A_;
  /// The rows of the matrix of `turned`.
  Edges rows_ = {};
};

/// The volume that the edges enclose, which is negative if they are left-handed.
double signed_volume(const Edges& edges);

}  // namespace zmelt::crystal
