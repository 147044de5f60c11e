#include "order/local_order.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"

namespace zmelt::order {
namespace {

std::complex<double> phase_factor(const Vector3& k, const Vector3& r) {
  return std::polar(1.0, atoms::dot(k, r));
}

/// The atoms in each of `count` layers along z, with z measured from their layer's centre.
std::vector<std::vector<std::pair<std::size_t, Vector3>>> layers_of(const Snapshot& cell,
                                                                    std::size_t count) {
  std::vector<std::vector<std::pair<std::size_t, Vector3>>> layers(count);
  const double thickness_A = cell.box_A[2] / static_cast<double>(count);
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    Vector3 r = atoms::Box(cell.box_A).wrapped(cell.positions_A[atom]);
    const std::size_t layer = std::min(static_cast<std::size_t>(r[2] / thickness_A), count - 1);
    r[2] -= (static_cast<double>(layer) + 0.5) * thickness_A;
    layers[layer].emplace_back(atom, r);
  }
  return layers;
}

std::size_t wrapped(std::size_t layer, int offset, std::size_t count) {
  return (layer + 2 * count + static_cast<std::size_t>(offset)) % count;
}

}  // namespace

std::vector<double> intensities(const Snapshot& cell, std::span<const Vector3> waves_per_A) {
  std::vector<double> found;
  for (const Vector3& k : waves_per_A) {
    std::complex<double> sum = 0;
    for (const Vector3& r : cell.positions_A) {
      sum += phase_factor(k, r);
    }
    found.push_back(std::norm(sum / static_cast<double>(cell.positions_A.size())));
  }
  return found;
}

std::vector<double> order_along_z(const Snapshot& cell, std::span<const Vector3> waves_per_A,
                                  double spacing_A) {
  const auto count = static_cast<std::size_t>(std::ceil(2 * cell.box_A[2] / spacing_A));
  const double thickness_A = cell.box_A[2] / static_cast<double>(count);
  const auto layers = layers_of(cell, count);
  std::vector<double> profile(count);
  for (const Vector3& k : waves_per_A) {
    std::vector<std::complex<double>> sums(count);
    for (std::size_t layer = 0; layer < count; ++layer) {
      for (const auto& [atom, r] : layers[layer]) {
        sums[layer] += phase_factor(k, r);
      }
    }
    for (std::size_t layer = 0; layer < count; ++layer) {
      std::complex<double> sum = 0;
      double weight = 1e-9;
      for (int offset = -2; offset <= 2; ++offset) {
        const std::size_t other = wrapped(layer, offset, count);
        const double w = 3 - std::abs(offset);
        sum += w * sums[other] * phase_factor(k, {0, 0, offset * thickness_A});
        weight += w * static_cast<double>(layers[other].size());
      }
      profile[layer] += std::norm(sum / weight) / static_cast<double>(waves_per_A.size());
    }
  }
  return profile;
}

std::vector<double> order_of_atoms(const Snapshot& cell, const Sublattice& sublattice,
                                   std::span<const Vector3> waves_per_A, double spacing_A) {
  const double reach_A = 2 * spacing_A;
  const auto count = std::max<std::size_t>(static_cast<std::size_t>(cell.box_A[2] / reach_A), 1);
  const double thickness_A = cell.box_A[2] / static_cast<double>(count);
  const auto layers = layers_of(cell, count);
  std::vector<double> orders(cell.positions_A.size());
  for (std::size_t layer = 0; layer < count; ++layer) {
    for (const auto& [atom, centre] : layers[layer]) {
      Snapshot near;
      for (int offset = -1; offset <= 1; ++offset) {
        for (const auto& [other, r] : layers[wrapped(layer, offset, count)]) {
          Vector3 d = atoms::Box(cell.box_A).nearest_image(atoms::difference(r, centre));
          d[2] = r[2] - centre[2] + offset * thickness_A;
          if (sublattice.has(other) && atoms::dot(d, d) < reach_A * reach_A) {
            near.positions_A.push_back(d);
          }
        }
      }
      const std::vector<double> each = intensities(near, waves_per_A);
      orders[atom] = near.positions_A.empty()
                         ? 0
                         : std::reduce(each.begin(), each.end()) / static_cast<double>(each.size());
    }
  }
  return orders;
}

}  // namespace zmelt::order
