// Nearest neighbours in a periodic box, by a k-d tree. Unlike a grid of cells, it stays quick when
// the atoms fill only a corner of the box, as they do when a file's units are wrong.
#pragma once

#include <span>
#include <vector>

#include "zmelt/system.hpp"

namespace zmelt::crystal {

/// Node n has the children 2n + 1 and 2n + 2, which each hold half of its sites.
class SiteTree {
 public:
  struct Site {
    /// Within the box.
    Vector3 position_A;
    std::size_t atom;
  };

  struct Nearest {
    double squared_A2;
    std::size_t atom;
  };

  /// There must be at least one position.
  SiteTree(const Vector3& box_A, std::span<const Vector3> positions_A);

  const std::vector<Site>& sites() const { return sites_; }
  /// It may be the site's own periodic image.
  Nearest nearest_other(const Site& site) const;
  /// The point may lie outside the box.
  Nearest nearest_to(const Vector3& point_A) const;

 private:
  struct Bounds {
    Vector3 centre_A;
    Vector3 half_width_A;
  };

  Vector3 wrapped(Vector3 point_A) const;
  void build(std::size_t node, std::span<Site> sites);
  /// From a site to the nearest image of a region.
  double squared_gap(const Site& site, const Bounds& region) const;
  void search(std::size_t node, std::span<const Site> sites, const Site& site, Nearest& best) const;

  Vector3 box_A_;
  std::vector<Site> sites_;
  std::vector<Bounds> bounds_;
};

}  // namespace zmelt::crystal
