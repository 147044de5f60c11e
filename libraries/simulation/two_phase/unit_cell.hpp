// The smallest orthogonal cell of a crystal, from which larger ones are built.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "order/bragg_vectors.hpp"

namespace zmelt::two_phase {

using Repeats = std::array<int, 3>;

/// Its axes are turned so that z suits a two-phase cell's long axis.
struct UnitCell {
  Vector3 edges_A = {};
  /// In fractions of the edges.
  std::vector<Vector3> sites;
  std::string element;
  std::vector<order::WaveIndex> waves;
  /// The edge along the crystal's own x axis, which for a named lattice is its constant.
  double lattice_constant_A = 0;

  double volume_per_atom_A3(const Vector3& of_edges_A) const;
  double atoms(const Repeats& repeats) const;
  /// For about so many atoms, in a box that is `aspect` times as long as it is wide.
  Repeats repeats_for(double wanted_atoms, double aspect) const;
  Snapshot repeated(const Repeats& repeats, const Vector3& of_edges_A) const;
  std::vector<Vector3> waves_per_A(const Vector3& of_edges_A) const;
};

/// Nothing if the atoms have no Bragg peaks. A cell with a defect is its own unit.
std::optional<UnitCell> find_unit_cell(const Snapshot& crystal);

}  // namespace zmelt::two_phase
