// Where in a cell a given crystal is. The order of a neighbourhood is its structure factor,
//     |Σⱼ wⱼ exp(ik·rⱼ)|² / (Σⱼ wⱼ)²,
// averaged over the crystal's own Bragg vectors k. It needs no named lattice, and it is low both in
// a liquid and in any other crystal.
#pragma once

#include <span>
#include <vector>

#include "order/sublattices.hpp"

namespace zmelt::order {

/// For each wave vector, over the whole cell.
std::vector<double> intensities(const Snapshot& cell, std::span<const Vector3> waves_per_A);

/// At even steps of about half a spacing along z, for slabs about two spacings thick. The waves
/// must fit the box along x and y. The spacing is the cube root of an atom's volume.
std::vector<double> order_along_z(const Snapshot& cell, std::span<const Vector3> waves_per_A,
                                  double spacing_A);

/// For each atom, over the sublattice's atoms within two of their spacings of it.
std::vector<double> order_of_atoms(const Snapshot& cell, const Sublattice& sublattice,
                                   std::span<const Vector3> waves_per_A, double spacing_A);

}  // namespace zmelt::order
