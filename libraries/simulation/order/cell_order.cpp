#include "order/cell_order.hpp"

#include <cmath>

#include "atoms/vectors.hpp"
#include "order/structure_factor.hpp"

namespace zmelt::order {

CellOrder measure_order(const StartingOrder& start, std::span<const Vector3> positions_A,
                        std::span<const Vector3> origins_A, VectorTarget target) {
  const auto in_spacings = [&](double squares_A2, std::size_t atoms) {
    return squares_A2 / (static_cast<double>(atoms) * start.spacing_A * start.spacing_A);
  };
  std::vector<double> moved_A2(positions_A.size());
  double all_A2 = 0;
  for (std::size_t atom = 0; atom < positions_A.size(); ++atom) {
    const Vector3 shift_A = atoms::difference(positions_A[atom], origins_A[atom]);
    all_A2 += moved_A2[atom] = atoms::dot(shift_A, shift_A);
  }
  CellOrder found{.displacement = in_spacings(all_A2, positions_A.size())};
  std::array<std::vector<double>, 3> own_A;
  for (const Sublattice& sublattice : start.sublattices) {
    std::size_t count = 0;
    double own_A2 = 0;
    for (std::vector<double>& coordinates_A : own_A) {
      coordinates_A.resize(positions_A.size());
    }
    for (std::size_t atom = 0; atom < positions_A.size(); ++atom) {
      if (sublattice.sites[atom]) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          own_A[axis][count] = positions_A[atom][axis];
        }
        own_A2 += moved_A2[atom];
        ++count;
      }
    }
    const auto along = [&](std::size_t axis) { return std::span(own_A[axis]).first(count); };
    const double order = sublattice.waves.empty()
                             ? missing
                             : structure_factor(start.box_A, {along(0), along(1), along(2)},
                                                sublattice.waves, target);
    found.sublattices.push_back({sublattice.element, count, order, in_spacings(own_A2, count)});
    found.order = std::fmax(found.order, order);
  }
  return found;
}

}  // namespace zmelt::order
