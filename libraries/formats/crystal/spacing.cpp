// Nearest neighbours by a k-d tree. Unlike a grid of cells, it stays quick when the atoms fill only
// a corner of the box, as they do when a file's units are wrong.
#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "crystal/crystal.hpp"

namespace zmelt::crystal {
namespace {

struct Site {
  /// Within the box.
  Vector3 position_A;
  std::size_t atom;
};

struct Nearest {
  double squared_A2;
  std::size_t atom;
};

/// Node n has the children 2n + 1 and 2n + 2, which each hold half of its sites.
class SiteTree {
 public:
  explicit SiteTree(const Crystal& crystal) : box_A_(crystal.box_A) {
    sites_.reserve(crystal.positions_A.size());
    for (Vector3 position_A : crystal.positions_A) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        position_A[axis] -= box_A_[axis] * std::floor(position_A[axis] / box_A_[axis]);
      }
      sites_.push_back({position_A, sites_.size()});
    }
    build(0, sites_);
  }

  const std::vector<Site>& sites() const { return sites_; }

  Nearest nearest(const Site& site) const {
    const double own_image_A = std::ranges::min(box_A_);
    Nearest best = {own_image_A * own_image_A, site.atom};
    search(0, sites_, site, best);
    return best;
  }

 private:
  static constexpr std::size_t leaf_sites = 16;

  struct Bounds {
    Vector3 centre_A;
    Vector3 half_width_A;
  };

  void build(std::size_t node, std::span<Site> sites) {
    Vector3 low_A = sites[0].position_A;
    Vector3 high_A = low_A;
    for (const Site& site : sites) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        low_A[axis] = std::min(low_A[axis], site.position_A[axis]);
        high_A[axis] = std::max(high_A[axis], site.position_A[axis]);
      }
    }
    bounds_.resize(std::max(bounds_.size(), node + 1));
    Bounds& bounds = bounds_[node];
    std::size_t widest = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      bounds.centre_A[axis] = (high_A[axis] + low_A[axis]) / 2;
      bounds.half_width_A[axis] = (high_A[axis] - low_A[axis]) / 2;
      widest = bounds.half_width_A[axis] > bounds.half_width_A[widest] ? axis : widest;
    }
    if (sites.size() > leaf_sites) {
      const std::size_t half = sites.size() / 2;
      std::ranges::nth_element(sites, sites.begin() + static_cast<std::ptrdiff_t>(half), {},
                               [widest](const Site& site) { return site.position_A[widest]; });
      build(2 * node + 1, sites.first(half));
      build(2 * node + 2, sites.subspan(half));
    }
  }

  /// From a site to the nearest image of a region.
  double squared_gap(const Site& site, const Bounds& region) const {
    double sum = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double direct = std::abs(site.position_A[axis] - region.centre_A[axis]);
      const double gap =
          std::max(0.0, std::min(direct, box_A_[axis] - direct) - region.half_width_A[axis]);
      sum += gap * gap;
    }
    return sum;
  }

  void search(std::size_t node, std::span<const Site> sites, const Site& site,
              Nearest& best) const {
    if (sites.size() <= leaf_sites) {
      for (const Site& other : sites) {
        const double squared_A2 = squared_gap(site, {other.position_A, {}});
        if (squared_A2 < best.squared_A2 && other.atom != site.atom) {
          best = {squared_A2, other.atom};
        }
      }
      return;
    }
    const std::size_t half = sites.size() / 2;
    const std::array halves = {sites.first(half), sites.subspan(half)};
    const std::array gaps = {squared_gap(site, bounds_[2 * node + 1]),
                             squared_gap(site, bounds_[2 * node + 2])};
    const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const std::size_t side : {nearer, 1 - nearer}) {
      if (gaps[side] < best.squared_A2) {
        search(2 * node + 1 + side, halves[side], site, best);
      }
    }
  }

  Vector3 box_A_;
  std::vector<Site> sites_;
  std::vector<Bounds> bounds_;
};

}  // namespace

Spacing measure_spacing(const Crystal& crystal) {
  if (crystal.positions_A.empty()) {
    return {};
  }
  const SiteTree tree(crystal);
  Spacing spacing = {.closest_A = std::numeric_limits<double>::infinity()};
  std::vector<double> distances_A;
  distances_A.reserve(tree.sites().size());
  for (const Site& site : tree.sites()) {
    const Nearest nearest = tree.nearest(site);
    distances_A.push_back(std::sqrt(nearest.squared_A2));
    if (distances_A.back() < spacing.closest_A) {
      spacing.closest_A = distances_A.back();
      spacing.closest_atoms = {std::min(site.atom, nearest.atom),
                               std::max(site.atom, nearest.atom)};
    }
  }
  const auto median = distances_A.begin() + std::ssize(distances_A) / 2;
  std::ranges::nth_element(distances_A, median);
  spacing.typical_A = *median;
  return spacing;
}

}  // namespace zmelt::crystal
