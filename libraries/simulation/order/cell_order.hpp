// The order and the flow of a run's atoms, element by element. Both systems measure them here.
#pragma once

#include <span>

#include "order/sublattices.hpp"
#include "vector_target/vector_target.hpp"

namespace zmelt::order {

/// What a system's cell is measured against.
struct StartingOrder {
  Vector3 box_A = {};
  /// The distance between neighbours.
  double spacing_A = 0;
  /// From `watched_sublattices`.
  std::vector<Sublattice> sublattices = {};
};

struct CellOrder {
  /// As in Sample.
  double order = missing;
  double displacement = 0;
  std::vector<SublatticeSample> sublattices = {};
};

/// The positions are not wrapped into the box, and the origins are where the atoms started.
CellOrder measure_order(const StartingOrder& start, std::span<const Vector3> positions_A,
                        std::span<const Vector3> origins_A, VectorTarget target);

}  // namespace zmelt::order
