// The atoms of each element of a crystal. In some compounds one element flows, and loses much of
// its order, while the others stay a crystal. So each is judged by itself.
#pragma once

#include <string>
#include <vector>

#include "order/bragg_vectors.hpp"

namespace zmelt::order {

struct Sublattice {
  std::string element;
  /// Whether each atom of the cell belongs to it. A cell made of several copies repeats the
  /// pattern.
  std::vector<bool> sites;
  /// Its own Bragg vectors.
  std::vector<WaveIndex> waves;

  bool has(std::size_t atom) const { return sites[atom % sites.size()]; }
  /// Of all the atoms.
  double share() const;
  /// The box, and the positions of its atoms.
  Snapshot atoms_in(const Snapshot& cell) const;
};

/// Every element, in the order of first appearance. One without Bragg peaks has no waves.
std::vector<Sublattice> split_by_element(const Snapshot& cell);

/// The elements whose order can be judged: those with Bragg peaks, and with enough atoms that a
/// liquid's noise stays below them. If there is none, all atoms count as one sublattice. Empty if
/// even that has no Bragg peaks.
std::vector<Sublattice> judged_sublattices(const Snapshot& cell);

/// Those, and then the other elements without their waves, since their flow can still be judged.
std::vector<Sublattice> watched_sublattices(const Snapshot& cell);

/// Whether two elements share the same sites, as in a solid solution.
bool has_mixed_sites(const Snapshot& cell);
/// For one atom and in k_B, if elements that share sites mix ideally over them.
double ideal_mixing_entropy(const Snapshot& cell);

}  // namespace zmelt::order
