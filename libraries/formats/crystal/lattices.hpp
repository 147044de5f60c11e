// The lattices of one element that have a name.
#pragma once

#include <string>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::crystal {

struct LatticeCell {
  /// In lattice constants.
  Vector3 edges;
  /// In fractions of the edges.
  std::vector<Vector3> basis;

  /// Of one atom, in cubed lattice constants.
  double volume() const {
    return edges[0] * edges[1] * edges[2] / static_cast<double>(basis.size());
  }
};

std::vector<std::string> lattice_types();
/// For one of those. That of hcp is orthogonal, and has the ideal c/a.
LatticeCell lattice_cell(const std::string& type);

}  // namespace zmelt::crystal
