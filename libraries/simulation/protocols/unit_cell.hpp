// The smallest orthogonal cell of a crystal, from which larger ones are built.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "order/sublattices.hpp"

namespace zmelt::protocols {

using Repeats = std::array<int, 3>;

/// About how many a cell of one phase has.
inline constexpr double one_phase_atoms = 500;

/// Its axes are turned so that z suits a two-phase cell's long axis.
struct UnitCell {
  Vector3 edges_A = {};
  /// In fractions of the edges.
  std::vector<Vector3> sites;
  /// Of each site.
  std::vector<std::string> elements;
  /// Those whose order can be judged. There is at least one.
  std::vector<order::Sublattice> sublattices;
  /// For one atom, in k_B. Only a solid solution has any.
  double mixing_entropy = 0;
  /// The edge along the crystal's own x axis, which for a named lattice is its constant.
  double lattice_constant_A = 0;

  bool is_solid_solution() const { return mixing_entropy > 0; }
  double volume_per_atom_A3(const Vector3& of_edges_A) const;
  /// These edges, scaled to this volume for an atom.
  Vector3 with_volume(const Vector3& of_edges_A, double volume_A3) const;
  double atoms(const Repeats& repeats) const;
  /// For about so many atoms, in a box that is `aspect` times as long as it is wide.
  /// Its width is over `least_spacings` times the cube root of an atom's volume.
  Repeats repeats_for(double wanted_atoms, double aspect, double least_spacings = 0) const;
  Snapshot repeated(const Repeats& repeats, const Vector3& of_edges_A) const;
  /// Whether these edges have about its own ratios. If not, the crystal has turned into another.
  bool has_shape_of(const Vector3& of_edges_A) const;
  /// Edges that are equal in the given crystal stay so, which averages the noise of its soft modes.
  Vector3 symmetric_edges_A(const Vector3& measured_A) const;
};

/// For a cell that is known to be the smallest, and is not to be turned. Throws Error if it has no
/// Bragg peaks.
UnitCell make_unit_cell(const Vector3& edges_A, std::vector<Vector3> sites,
                        std::vector<std::string> elements);
UnitCell make_unit_cell(const Snapshot& cell);

/// The sublattice's Bragg vectors, in a crystal whose unit cell has these edges.
std::vector<Vector3> waves_per_A(const order::Sublattice& sublattice, const Vector3& edges_A);

/// Nothing if the atoms have no Bragg peaks. A cell with a defect, or with elements in random
/// places, is its own unit.
std::optional<UnitCell> find_unit_cell(const Snapshot& crystal);

}  // namespace zmelt::protocols
