#include "protocols/unit_cell.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"

namespace zmelt::protocols {
namespace {

/// Gives the unit the sites of the cell that repeats so often in the crystal, each at the mean of
/// its atoms. False unless every copy has one atom of the site's element within a third of a
/// spacing of each site.
bool fold(const Snapshot& crystal, const Repeats& repeats, UnitCell& unit) {
  const auto copies =
      static_cast<std::size_t>(repeats[0]) * static_cast<std::size_t>(repeats[1] * repeats[2]);
  const Vector3& box_A = crystal.box_A;
  const double reach_A =
      std::cbrt(atoms::Box(box_A).volume_A3() / static_cast<double>(crystal.positions_A.size())) /
      3;
  std::vector<Vector3>& sites = unit.sites = {};
  unit.elements.clear();
  std::vector<std::size_t> counts;
  for (std::size_t atom = 0; atom < crystal.positions_A.size(); ++atom) {
    const Vector3& r = crystal.positions_A[atom];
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
      unit.elements.push_back(crystal.element_of(atom));
      counts.push_back(1);
      if (sites.size() * copies > crystal.positions_A.size()) {
        return false;
      }
      continue;
    }
    const auto place = static_cast<std::size_t>(site - sites.begin());
    if (unit.elements[place] != crystal.element_of(atom)) {
      return false;
    }
    const auto count = static_cast<double>(++counts[place]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      (*site)[axis] += offset(*site, axis) / count;
    }
  }
  return std::ranges::count(counts, copies) == std::ssize(counts);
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

/// In a crystal that repeats n times along an axis, n divides that index of every Bragg vector.
Repeats repeats_in(const std::vector<order::Sublattice>& sublattices) {
  Repeats repeats = {};
  for (const order::Sublattice& sublattice : sublattices) {
    for (const order::WaveIndex& wave : sublattice.waves) {
      std::ranges::transform(repeats, wave, repeats.begin(), std::gcd<int, int>);
    }
  }
  std::ranges::replace(repeats, 0, 1);
  return repeats;
}

/// Judges the elements in a cell of the size that is simulated, whatever size was given.
void find_sublattices(UnitCell& unit) {
  const Repeats repeats = unit.repeats_for(one_phase_atoms, 1);
  const Snapshot crystal = unit.repeated(repeats, unit.edges_A);
  unit.mixing_entropy = crystal.elements.empty() ? 0 : order::ideal_mixing_entropy(crystal);
  unit.sublattices = order::judged_sublattices(crystal);
  for (order::Sublattice& sublattice : unit.sublattices) {
    sublattice.sites.resize(unit.sites.size());
    for (order::WaveIndex& wave : sublattice.waves) {
      std::ranges::transform(wave, repeats, wave.begin(), std::divides());
    }
  }
}

}  // namespace

double UnitCell::volume_per_atom_A3(const Vector3& of_edges_A) const {
  return atoms::Box(of_edges_A).volume_A3() / static_cast<double>(sites.size());
}

Vector3 UnitCell::with_volume(const Vector3& of_edges_A, double volume_A3) const {
  return atoms::scaled(of_edges_A, std::cbrt(volume_A3 / volume_per_atom_A3(of_edges_A)));
}

double UnitCell::atoms(const Repeats& repeats) const {
  return static_cast<double>(sites.size()) * repeats[0] * repeats[1] * repeats[2];
}

Repeats UnitCell::repeats_for(double wanted_atoms, double aspect, double least_spacings) const {
  const double spacing_A = std::cbrt(volume_per_atom_A3(edges_A));
  const double width_A = spacing_A * std::max(std::cbrt(wanted_atoms / aspect), least_spacings);
  const auto whole = [](double count) { return std::max(static_cast<int>(std::lround(count)), 1); };
  const auto across = [&](double edge_A) {
    return std::max(whole(width_A / edge_A),
                    static_cast<int>(least_spacings * spacing_A / edge_A + 1e-6) + 1);
  };
  Repeats repeats = {across(edges_A[0]), across(edges_A[1]), 1};
  // A cell that rounding has made too wide still needs its length.
  repeats[2] = whole(std::max(wanted_atoms / atoms(repeats), 0.9 * aspect * width_A / edges_A[2]));
  return repeats;
}

Snapshot UnitCell::repeated(const Repeats& repeats, const Vector3& of_edges_A) const {
  const auto [a, b, c] = of_edges_A;
  Snapshot cell{{a * repeats[0], b * repeats[1], c * repeats[2]}, elements.front(), {}, {}};
  const bool is_element = std::ranges::count(elements, cell.element) == std::ssize(elements);
  for (int z = 0; z < repeats[2]; ++z) {
    for (int y = 0; y < repeats[1]; ++y) {
      for (int x = 0; x < repeats[0]; ++x) {
        for (const Vector3& site : sites) {
          cell.positions_A.push_back({(x + site[0]) * a, (y + site[1]) * b, (z + site[2]) * c});
        }
        if (!is_element) {
          cell.elements.insert(cell.elements.end(), elements.begin(), elements.end());
        }
      }
    }
  }
  return cell;
}

bool UnitCell::has_shape_of(const Vector3& of_edges_A) const {
  constexpr double largest_change = 0.1;
  const Vector3 ratios = atoms::Box(edges_A).fractions_of(of_edges_A);
  return std::log(std::ranges::max(ratios) / std::ranges::min(ratios)) < largest_change;
}

Vector3 UnitCell::symmetric_edges_A(const Vector3& measured_A) const {
  Vector3 means_A = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double count = 0;
    for (std::size_t other = 0; other < 3; ++other) {
      const double weight = std::abs(edges_A[other] / edges_A[axis] - 1) < 1e-6 ? 1 : 0;
      means_A[axis] += weight * measured_A[other];
      count += weight;
    }
    means_A[axis] /= count;
  }
  return means_A;
}

UnitCell make_unit_cell(const Vector3& edges_A, std::vector<Vector3> sites,
                        std::vector<std::string> elements) {
  UnitCell unit{edges_A, std::move(sites), std::move(elements), {}};
  unit.lattice_constant_A = std::ranges::min(edges_A);
  find_sublattices(unit);
  if (unit.sublattices.empty()) {
    throw Error("a crystal's cell has no Bragg peaks");
  }
  return unit;
}

UnitCell make_unit_cell(const Snapshot& cell) {
  std::vector<Vector3> sites;
  std::vector<std::string> elements;
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    sites.push_back(atoms::Box(cell.box_A).fractions_of(cell.positions_A[atom]));
    elements.push_back(cell.element_of(atom));
  }
  return make_unit_cell(cell.box_A, std::move(sites), std::move(elements));
}

std::vector<Vector3> waves_per_A(const order::Sublattice& sublattice, const Vector3& edges_A) {
  constexpr double turn = 2 * std::numbers::pi;
  std::vector<Vector3> vectors(sublattice.waves.size());
  std::ranges::transform(sublattice.waves, vectors.begin(), [&](const order::WaveIndex& wave) {
    return Vector3{turn * wave[0] / edges_A[0], turn * wave[1] / edges_A[1],
                   turn * wave[2] / edges_A[2]};
  });
  return vectors;
}

std::optional<UnitCell> find_unit_cell(const Snapshot& crystal) {
  UnitCell unit{crystal.box_A, {}, {}, {}};
  Repeats repeats = repeats_in(order::split_by_element(crystal));
  if (!fold(crystal, repeats, unit)) {
    repeats = {1, 1, 1};
    fold(crystal, repeats, unit);
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    unit.edges_A[axis] /= repeats[axis];
    for (Vector3& site : unit.sites) {
      site[axis] -= std::floor(site[axis] + 1e-9);
    }
  }
  unit.lattice_constant_A = unit.edges_A[0];
  find_sublattices(unit);
  if (unit.sublattices.empty() || order::judged_sublattices(crystal).empty()) {
    return std::nullopt;
  }
  const auto first =
      static_cast<std::ptrdiff_t>((roughest_axis(unit.sublattices[0].waves) + 1) % 3);
  const auto turn = [&](auto& vector) {
    std::rotate(vector.begin(), vector.begin() + first, vector.end());
  };
  turn(unit.edges_A);
  std::ranges::for_each(unit.sites, turn);
  for (order::Sublattice& sublattice : unit.sublattices) {
    std::ranges::for_each(sublattice.waves, turn);
  }
  return unit;
}

}  // namespace zmelt::protocols
