#include "crystal/site_tree.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::crystal {
namespace {

constexpr std::size_t leaf_sites = 16;

}  // namespace

SiteTree::SiteTree(const Vector3& box_A, std::span<const Vector3> positions_A) : box_A_(box_A) {
  sites_.reserve(positions_A.size());
  for (const Vector3& position_A : positions_A) {
    sites_.push_back({wrapped(position_A), sites_.size()});
  }
  build(0, sites_);
}

SiteTree::Nearest SiteTree::nearest_other(const Site& site) const {
  const double own_image_A = std::ranges::min(box_A_);
  Nearest best = {own_image_A * own_image_A, site.atom};
  search(0, sites_, site, best);
  return best;
}

SiteTree::Nearest SiteTree::nearest_to(const Vector3& point_A) const {
  Nearest best = {HUGE_VAL, 0};
  search(0, sites_, {wrapped(point_A), sites_.size()}, best);
  return best;
}

Vector3 SiteTree::wrapped(Vector3 point_A) const {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    point_A[axis] -= box_A_[axis] * std::floor(point_A[axis] / box_A_[axis]);
  }
  return point_A;
}

void SiteTree::build(std::size_t node, std::span<Site> sites) {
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

double SiteTree::squared_gap(const Site& site, const Bounds& region) const {
  double sum = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double direct = std::abs(site.position_A[axis] - region.centre_A[axis]);
    const double gap =
        std::max(0.0, std::min(direct, box_A_[axis] - direct) - region.half_width_A[axis]);
    sum += gap * gap;
  }
  return sum;
}

void SiteTree::search(std::size_t node, std::span<const Site> sites, const Site& site,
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

}  // namespace zmelt::crystal
