#include "order/defects.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/near_pairs.hpp"
#include "atoms/vectors.hpp"
#include "crystal/crystal.hpp"
#include "quantiles/quantiles.hpp"

namespace zmelt::order {
namespace {

/// In cube roots of an atom's volume. That gives about 14 neighbours in any crystal.
constexpr double neighbour_range = 1.5;
/// An atom weights this many times in its own mean. A plain mean wears away a small nucleus's
/// curved surface, and reads a planted sphere of 170 atoms 13% too small instead of 7%.
constexpr double own_weight = 3;
/// A crystal that is about to melt has an order of about 0.6. This stands in for the median once
/// that has become a liquid's.
constexpr double lowest_crystal_order = 0.6;

/// Over each atom and its neighbours, of the values that are not `missing`.
std::vector<double> neighbourhood_means(std::span<const double> values,
                                        std::span<const atoms::NearPair> pairs) {
  std::vector<double> sums(values.size());
  std::vector<double> weights(values.size());
  const auto add = [&](std::size_t centre, std::size_t atom, double weight) {
    if (!std::isnan(values[atom])) {
      sums[centre] += weight * values[atom];
      weights[centre] += weight;
    }
  };
  for (std::size_t atom = 0; atom < values.size(); ++atom) {
    add(atom, atom, own_weight);
  }
  for (const atoms::NearPair& pair : pairs) {
    add(pair.i, pair.j, 1);
    add(pair.j, pair.i, 1);
  }
  std::ranges::transform(sums, weights, sums.begin(), std::divides());
  return sums;
}

std::vector<bool> liquid_atoms(const std::vector<double>& orders) {
  std::vector<double> known = orders;
  std::erase_if(known, [](double order) { return std::isnan(order); });
  const double crystal_order =
      std::max(numerics::central_interval(std::move(known)).value, lowest_crystal_order);
  std::vector<bool> liquid(orders.size());
  for (std::size_t atom = 0; atom < orders.size(); ++atom) {
    liquid[atom] = orders[atom] < crystal_order / 2;
  }
  return liquid;
}

std::vector<std::size_t> largest_cluster(const std::vector<bool>& liquid,
                                         std::span<const atoms::NearPair> pairs) {
  boost::disjoint_sets_with_storage<> clusters(liquid.size());
  for (const atoms::NearPair& pair : pairs) {
    if (liquid[pair.i] && liquid[pair.j]) {
      clusters.union_set(pair.i, pair.j);
    }
  }
  std::vector<std::size_t> sizes(liquid.size());
  for (std::size_t atom = 0; atom < liquid.size(); ++atom) {
    sizes[clusters.find_set(atom)] += liquid[atom] ? 1U : 0U;
  }
  const auto largest = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());
  std::vector<std::size_t> members;
  for (std::size_t atom = 0; atom < liquid.size(); ++atom) {
    if (liquid[atom] && clusters.find_set(atom) == largest) {
      members.push_back(atom);
    }
  }
  return members;
}

}  // namespace

std::optional<DefectFinder> DefectFinder::for_crystal(const Snapshot& start) {
  LatticeWaves waves(start);
  return waves.empty() ? std::nullopt : std::optional(DefectFinder(start, std::move(waves)));
}

DefectFinder::DefectFinder(const Snapshot& start, LatticeWaves waves)
    : box_A_(start.box_A),
      sites_A_(start.positions_A),
      waves_(std::move(waves)),
      tree_(box_A_, sites_A_),
      closest_A_(crystal::measure_spacing({box_A_, sites_A_}).closest_A) {}

Defects DefectFinder::find(std::span<const Vector3> positions_A) const {
  const LatticeWaves::Match match = waves_.match(positions_A);
  const double volume_A3 = atoms::Box(box_A_).volume_A3() / static_cast<double>(sites_A_.size());
  std::vector<atoms::NearPair> pairs;
  atoms::find_near_pairs(positions_A, box_A_, neighbour_range * std::cbrt(volume_A3), pairs);
  Defects found;
  found.vacancies_A = vacancies(positions_A, match.drift_A);
  found.order = neighbourhood_means(match.in_phase, pairs);
  found.liquid = liquid_atoms(found.order);
  found.largest_cluster = largest_cluster(found.liquid, pairs);
  return found;
}

std::vector<Vector3> DefectFinder::vacancies(std::span<const Vector3> positions_A,
                                             const Vector3& drift_A) const {
  std::vector<bool> taken(sites_A_.size());
  for (std::size_t atom = 0; atom < positions_A.size(); ++atom) {
    const Vector3 point_A = atoms::difference(positions_A[atom], drift_A);
    // Most atoms are so near their own site that no other can be nearer.
    const Vector3 shift_A = atoms::difference(point_A, sites_A_[atom]);
    taken[4 * atoms::dot(shift_A, shift_A) < closest_A_ * closest_A_
              ? atom
              : tree_.nearest_to(point_A).atom] = true;
  }
  std::vector<Vector3> found_A;
  for (std::size_t site = 0; site < taken.size(); ++site) {
    if (!taken[site]) {
      found_A.push_back(atoms::difference(sites_A_[site], atoms::scaled(drift_A, -1)));
    }
  }
  return found_A;
}

}  // namespace zmelt::order
