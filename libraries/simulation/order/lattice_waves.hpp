// A crystal's Bragg waves as they stand in one frame. The lattice may have drifted since the start,
// which the centre of mass does not show once atoms have hopped. A drift u turns the phase of each
// wave's amplitude ρ_k by k·u, and that gives u.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::order {

class LatticeWaves {
 public:
  struct Match {
    /// Of drifts that differ by a lattice vector, it is a short one.
    Vector3 drift_A = {};
    /// For each atom, how well it is in phase with the drifted lattice. That is cos k·δ, averaged
    /// over its element's waves, for an atom at δ from a site of a Bravais lattice. Its mean is 1
    /// in the starting cell, and 0 in a liquid. It is `missing` if the element has no waves.
    std::vector<double> in_phase = {};
  };

  explicit LatticeWaves(const Snapshot& start);

  /// Whether the starting cell has no Bragg peaks.
  bool empty() const { return elements_.empty(); }
  Match match(std::span<const Vector3> positions_A) const;

 private:
  struct Element {
    std::vector<std::size_t> atoms;
    std::vector<Vector3> waves_per_A;
    /// ρ_k/N at the start.
    std::vector<std::complex<double>> amplitudes;
  };

  std::vector<Element> elements_;
};

}  // namespace zmelt::order
