// The size of a crystal at rest, at a given pressure.
#pragma once

#include <functional>

#include "protocols/unit_cell.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::protocols {

inline double mean_pressure_GPa(const CellEvaluation& cell) {
  return (cell.pressure_GPa[0] + cell.pressure_GPa[1] + cell.pressure_GPa[2]) / 3;
}

struct RestingCrystal {
  /// Of the unit cell, which keeps its shape.
  Vector3 edges_A = {};
  double bulk_modulus_GPa = 0;
};

/// Throws Error if nothing holds the crystal together at this pressure.
RestingCrystal rest_at(double pressure_GPa, const UnitCell& unit, const Repeats& repeats,
                       const std::function<CellEvaluation(const Snapshot&)>& evaluate);

}  // namespace zmelt::protocols
