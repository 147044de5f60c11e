// The vacancies and the liquid in a frame of a run, against the crystal that it started as.
//
// A vacancy is a site of that crystal which is no atom's nearest, once the lattice's drift is
// removed. An atom's order is how well it and its neighbours are in phase with the lattice. It is
// liquid if that is below half of the crystal's, which puts the border in the middle of an
// interface. Liquid neighbours form a cluster.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "crystal/site_tree.hpp"
#include "order/lattice_waves.hpp"

namespace zmelt::order {

struct Defects {
  /// Where the drifted lattice has them.
  std::vector<Vector3> vacancies_A;
  /// For each atom. It is 1 in the perfect crystal, about 0.6 in a hot one and 0 in a liquid.
  std::vector<double> order;
  std::vector<bool> liquid;
  /// Its atoms.
  std::vector<std::size_t> largest_cluster;
};

class DefectFinder {
 public:
  /// Nothing if the cell has no Bragg peaks.
  static std::optional<DefectFinder> for_crystal(const Snapshot& start);

  /// The frame has the start's box and atoms.
  Defects find(std::span<const Vector3> positions_A) const;

 private:
  DefectFinder(const Snapshot& start, LatticeWaves waves);

  std::vector<Vector3> vacancies(std::span<const Vector3> positions_A,
                                 const Vector3& drift_A) const;

  Vector3 box_A_;
  std::vector<Vector3> sites_A_;
  LatticeWaves waves_;
  crystal::SiteTree tree_;
  /// Between any two sites.
  double closest_A_;
};

}  // namespace zmelt::order
