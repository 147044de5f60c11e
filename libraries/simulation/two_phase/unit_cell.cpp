#include "two_phase/unit_cell.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace zmelt::two_phase {
namespace {

/// The sites of the cell that repeats so often in the crystal, each at the mean of its atoms. Empty
/// unless every copy has one atom within a third of a spacing of each site.
std::vector<Vector3> fold(const Snapshot& crystal, const Repeats& repeats) {
  const auto copies =
      static_cast<std::size_t>(repeats[0]) * static_cast<std::size_t>(repeats[1] * repeats[2]);
  const Vector3& box_A = crystal.box_A;
  const double reach_A =
      std::cbrt(box_A[0] * box_A[1] * box_A[2] / static_cast<double>(crystal.positions_A.size())) /
      3;
  std::vector<Vector3> sites;
  std::vector<std::size_t> counts;
  for (const Vector3& r : crystal.positions_A) {
    const Vector3 fraction = {r[0] / box_A[0] * repeats[0], r[1] / box_A[1] * repeats[1],
                              r[2] / box_A[2] * repeats[2]};
    const auto offset = [&](const Vector3& site, std::size_t axis) {
      return std::remainder(fraction[axis] - site[axis], 1.0);
    };
    const auto is_near = [&](const Vector3& site) {
      return std::hypot(offset(site, 0) * box_A[0] / repeats[0],
                        offset(site, 1) * box_A[1] / repeats[1],
                        offset(site, 2) * box_A[2] / repeats[2]) < reach_A;
    };
    const auto site = copies == 1 ? sites.end() : std::ranges::find_if(sites, is_near);
    if (site == sites.end()) {
      sites.push_back(fraction);
      counts.push_back(1);
      if (sites.size() * copies > crystal.positions_A.size()) {
        return {};
      }
      continue;
    }
    const auto count =
        static_cast<double>(++counts[static_cast<std::size_t>(site - sites.begin())]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      (*site)[axis] += offset(*site, axis) / count;
    }
  }
  return std::ranges::count(counts, copies) == std::ssize(counts) ? sites : std::vector<Vector3>();
}

/// A close-packed face grows slowly, and with stacking faults. Its normal is a short Bragg vector,
/// so this prefers an axis along which there is none.
std::size_t roughest_axis(const std::vector<order::WaveIndex>& waves) {
  for (const std::size_t axis : {2U, 0U, 1U}) {
    if (std::ranges::none_of(waves, [&](const order::WaveIndex& wave) {
          return wave[(axis + 1) % 3] == 0 && wave[(axis + 2) % 3] == 0;
        })) {
      return axis;
    }
  }
  return 2;
}

}  // namespace

double UnitCell::volume_per_atom_A3(const Vector3& of_edges_A) const {
  return of_edges_A[0] * of_edges_A[1] * of_edges_A[2] / static_cast<double>(sites.size());
}

double UnitCell::atoms(const Repeats& repeats) const {
  return static_cast<double>(sites.size()) * repeats[0] * repeats[1] * repeats[2];
}

Repeats UnitCell::repeats_for(double wanted_atoms, double aspect) const {
  const double width_A = std::cbrt(wanted_atoms * volume_per_atom_A3(edges_A) / aspect);
  const auto whole = [](double count) { return std::max(static_cast<int>(std::lround(count)), 1); };
  Repeats repeats = {whole(width_A / edges_A[0]), whole(width_A / edges_A[1]), 1};
  // A cell that rounding has made too wide still needs its length.
  repeats[2] = whole(std::max(wanted_atoms / atoms(repeats), 0.9 * aspect * width_A / edges_A[2]));
  return repeats;
}

Snapshot UnitCell::repeated(const Repeats& repeats, const Vector3& of_edges_A) const {
  const auto [a, b, c] = of_edges_A;
  Snapshot cell{{a * repeats[0], b * repeats[1], c * repeats[2]}, element, {}, {}};
  for (int z = 0; z < repeats[2]; ++z) {
    for (int y = 0; y < repeats[1]; ++y) {
      for (int x = 0; x < repeats[0]; ++x) {
        for (const Vector3& site : sites) {
          cell.positions_A.push_back({(x + site[0]) * a, (y + site[1]) * b, (z + site[2]) * c});
        }
      }
    }
  }
  return cell;
}

std::vector<Vector3> UnitCell::waves_per_A(const Vector3& of_edges_A) const {
  constexpr double turn = 2 * std::numbers::pi;
  std::vector<Vector3> vectors(waves.size());
  std::ranges::transform(waves, vectors.begin(), [&](const order::WaveIndex& wave) {
    return Vector3{turn * wave[0] / of_edges_A[0], turn * wave[1] / of_edges_A[1],
                   turn * wave[2] / of_edges_A[2]};
  });
  return vectors;
}

std::optional<UnitCell> find_unit_cell(const Snapshot& crystal) {
  UnitCell unit{crystal.box_A,
                {},
                crystal.element,
                order::bragg_vectors({crystal.box_A, crystal.positions_A, crystal.element, {}})};
  if (unit.waves.empty()) {
    return std::nullopt;
  }
  // In a crystal that repeats n times along an axis, n divides that index of every Bragg vector.
  Repeats repeats = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (const order::WaveIndex& wave : unit.waves) {
      repeats[axis] = std::gcd(repeats[axis], wave[axis]);
    }
    repeats[axis] = std::max(repeats[axis], 1);
  }
  unit.sites = fold(crystal, repeats);
  if (unit.sites.empty()) {
    repeats = {1, 1, 1};
    unit.sites = fold(crystal, repeats);
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    unit.edges_A[axis] /= repeats[axis];
    for (order::WaveIndex& wave : unit.waves) {
      wave[axis] /= repeats[axis];
    }
    for (Vector3& site : unit.sites) {
      site[axis] -= std::floor(site[axis] + 1e-9);
    }
  }
  unit.lattice_constant_A = unit.edges_A[0];
  const auto first = static_cast<std::ptrdiff_t>((roughest_axis(unit.waves) + 1) % 3);
  const auto turn = [&](auto& vector) {
    std::rotate(vector.begin(), vector.begin() + first, vector.end());
  };
  turn(unit.edges_A);
  std::ranges::for_each(unit.sites, turn);
  std::ranges::for_each(unit.waves, turn);
  return unit;
}

}  // namespace zmelt::two_phase
