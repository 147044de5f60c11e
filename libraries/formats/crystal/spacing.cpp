#include <algorithm>
#include <cmath>
#include <limits>

#include "crystal/crystal.hpp"
#include "crystal/site_tree.hpp"
#include "quantiles/quantiles.hpp"

namespace zmelt::crystal {

Spacing measure_spacing(const Crystal& crystal) {
  if (crystal.positions_A.empty()) {
    return {};
  }
  const SiteTree tree(crystal.box_A, crystal.positions_A);
  Spacing spacing = {.closest_A = std::numeric_limits<double>::infinity()};
  std::vector<double> distances_A;
  distances_A.reserve(tree.sites().size());
  for (const SiteTree::Site& site : tree.sites()) {
    const SiteTree::Nearest nearest = tree.nearest_other(site);
    distances_A.push_back(std::sqrt(nearest.squared_A2));
    if (distances_A.back() < spacing.closest_A) {
      spacing.closest_A = distances_A.back();
      spacing.closest_atoms = {std::min(site.atom, nearest.atom),
                               std::max(site.atom, nearest.atom)};
    }
  }
  spacing.typical_A = numerics::high_median(std::move(distances_A));
  return spacing;
}

}  // namespace zmelt::crystal
