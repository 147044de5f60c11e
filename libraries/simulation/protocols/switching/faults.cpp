#include "switching/faults.hpp"

#include <algorithm>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/near_pairs.hpp"
#include "atoms/vectors.hpp"
#include "protocols/phase.hpp"

namespace zmelt::switching {
namespace {

/// In spacings. An atom of a hot bcc metal may swing out by 0.6, and its neighbour's site is
/// at 1.09.
constexpr double least_hop = 0.8;
/// In spacings. The widest hole in a liquid reaches about 1.2 from its centre to the nearest atom.
constexpr double least_void_radius = 1.5;

/// In squared spacings. Copper's melt has 0.17 at T_m, and a glass that is still settling below
/// 0.05.
constexpr double least_liquid_shift = 0.08;

double spacing_of(const Snapshot& cell) {
  return std::cbrt(atoms::Box(cell.box_A).volume_A3() /
                   static_cast<double>(cell.positions_A.size()));
}

}  // namespace

std::vector<double> squared_displacements_A2(const Snapshot& sites, const Snapshot& now) {
  std::vector<Vector3> shifts_A(sites.positions_A.size());
  std::ranges::transform(now.positions_A, sites.positions_A, shifts_A.begin(), atoms::difference);
  Vector3 mean_A = {};
  for (const Vector3& shift_A : shifts_A) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      mean_A[axis] += shift_A[axis] / static_cast<double>(shifts_A.size());
    }
  }
  std::vector<double> squares_A2(shifts_A.size());
  std::ranges::transform(shifts_A, squares_A2.begin(), [&](const Vector3& shift_A) {
    const Vector3 own_A = atoms::difference(shift_A, mean_A);
    return atoms::dot(own_A, own_A);
  });
  return squares_A2;
}

bool has_hopped(const Snapshot& sites, const Snapshot& now) {
  return std::sqrt(std::ranges::max(squared_displacements_A2(sites, now))) >
         least_hop * spacing_of(sites);
}

// Over four intervals of half a thermal time, a liquid metal moves about 2.5 times as far, squared.
bool is_diffusing(const protocols::UnitCell& unit, std::span<const Snapshot> cells) {
  const auto shift = [&](const Snapshot& before, const Snapshot& after) {
    return protocols::least_median_shift(unit, after.box_A, before.positions_A, after.positions_A);
  };
  double mean_step = 0;
  for (std::size_t i = 1; i < cells.size(); ++i) {
    mean_step += shift(cells[i - 1], cells[i]) / static_cast<double>(cells.size() - 1);
  }
  return shift(cells.front(), cells.back()) > std::max(1.3 * mean_step, least_liquid_shift);
}

// Probes stand one spacing apart, so one lies within 0.87 spacings of any hole's centre.
bool has_void(const Snapshot& cell) {
  const double spacing_A = spacing_of(cell);
  std::vector<Vector3> points = cell.positions_A;
  const std::size_t count = points.size();
  Vector3 steps = {};
  std::ranges::transform(cell.box_A, steps.begin(),
                         [&](double edge_A) { return std::ceil(edge_A / spacing_A); });
  for (int x = 0; x < steps[0]; ++x) {
    for (int y = 0; y < steps[1]; ++y) {
      for (int z = 0; z < steps[2]; ++z) {
        points.push_back(
            atoms::Box(cell.box_A).point_at({x / steps[0], y / steps[1], z / steps[2]}));
      }
    }
  }
  std::vector<atoms::NearPair> pairs;
  atoms::find_near_pairs(points, cell.box_A, least_void_radius * spacing_A, pairs);
  std::vector<bool> is_near_atom(points.size() - count);
  for (const atoms::NearPair& pair : pairs) {
    if (const auto [low, high] = std::minmax(pair.i, pair.j); low < count && high >= count) {
      is_near_atom[high - count] = true;
    }
  }
  return std::ranges::count(is_near_atom, false) > 0;
}

}  // namespace zmelt::switching
