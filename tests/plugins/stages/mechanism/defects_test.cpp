#include "order/defects.hpp"

#include <algorithm>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"
#include "crystal/lattices.hpp"
#include "crystal/structure_file.hpp"
#include "random/random_stream.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

/// Repeated until each edge is at least this long.
Snapshot repeated(const Snapshot& unit, double least_edge_A) {
  std::array<int, 3> counts = {};
  Snapshot cell;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    counts[axis] = static_cast<int>(std::ceil(least_edge_A / unit.box_A[axis]));
    cell.box_A[axis] = counts[axis] * unit.box_A[axis];
  }
  for (int copy = 0; copy < counts[0] * counts[1] * counts[2]; ++copy) {
    const std::array place = {copy % counts[0], copy / counts[0] % counts[1],
                              copy / counts[0] / counts[1]};
    for (std::size_t atom = 0; atom < unit.positions_A.size(); ++atom) {
      Vector3& r = cell.positions_A.emplace_back(unit.positions_A[atom]);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        r[axis] += place[axis] * unit.box_A[axis];
      }
      cell.elements.push_back(unit.element_of(atom));
    }
  }
  return cell;
}

/// A lattice's type, with argon's density, or a file of the tests.
Snapshot crystal_named(const std::string& name, double least_edge_A) {
  Snapshot unit{{}, "X", {}, {}};
  if (name.find('.') == std::string::npos) {
    const crystal::LatticeCell lattice = crystal::lattice_cell(name);
    unit.box_A = atoms::scaled(lattice.edges, std::cbrt(18.8 / lattice.volume()));
    for (const Vector3& site : lattice.basis) {
      unit.positions_A.push_back(atoms::Box(unit.box_A).point_at(site));
    }
  } else {
    text::LineReader lines(name, read_file(source_path("tests/data/" + name)));
    const crystal::Crystal read = crystal::read_structure(lines);
    unit = {read.box_A, "", read.positions_A, {}};
    for (const std::size_t species : read.species_of_atom) {
      unit.elements.push_back(read.species[species].element);
    }
  }
  return repeated(unit, least_edge_A);
}

void shake_and_shift(std::vector<Vector3>& positions_A, double spread_A, const Vector3& drift_A,
                     numerics::RandomStream& random) {
  for (Vector3& r : positions_A) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      r[axis] += drift_A[axis] + spread_A * random.normal();
    }
  }
}

TEST_CASE(
    "A cold crystal has no vacancy and no liquid, and planted vacancies are found however "
    "far it has drifted") {
  const std::string name =
      GENERATE("fcc", "bcc", "hcp", "diamond", "cif/ase-primitive-rock-salt.xyz",
               "cif/ase-wurtzite.xyz", "cif/vesta-rutile.xyz", "cif/pymatgen-corundum.xyz");
  const Snapshot start = crystal_named(name, 15);
  const order::DefectFinder finder = order::DefectFinder::for_crystal(start).value();
  numerics::RandomStream random(1, 0);
  for (std::size_t planted = 0; planted < 12; ++planted) {
    const Vector3 drift_A = atoms::scaled({random.normal(), random.normal(), random.normal()},
                                          0.3 * static_cast<double>(planted));
    CAPTURE(name, planted, drift_A);
    std::vector<Vector3> positions_A = start.positions_A;
    // Each of these atoms joins another on its site.
    for (std::size_t atom = 0; atom < planted / 3; ++atom) {
      positions_A[11 * atom] = positions_A[positions_A.size() - 1 - 7 * atom];
    }
    shake_and_shift(positions_A, 0.06, drift_A, random);
    const order::Defects found = finder.find(positions_A);
    CHECK(found.vacancies_A.size() == planted / 3);
    CHECK((planted >= 3 || found.largest_cluster.empty()));
  }
}

TEST_CASE("A planted sphere of liquid is found to within 20% of its size") {
  const std::string name = GENERATE("fcc", "bcc", "hcp");
  // The larger spread is that of a crystal about to melt.
  const auto [radius_A, spread_A] =
      GENERATE(table<double, double>({{9, 0}, {9, 0.33}, {12, 0}, {12, 0.33}}));
  const Snapshot start = crystal_named(name, 32);
  const atoms::Box box(start.box_A);
  // The sphere is at the box's corner, so that it wraps round.
  const auto is_inside = [&, radius_A = radius_A](const Vector3& r) {
    return atoms::dot(box.nearest_image(r), box.nearest_image(r)) < radius_A * radius_A;
  };
  std::vector<Vector3> liquid_A = crystal_named("cells/liquid.xyz", 32).positions_A;
  const auto distance = [](const Vector3& r) { return atoms::dot(r, r); };
  for (Vector3& r : liquid_A) {
    r = atoms::difference(r, {16, 16, 16});
  }
  std::ranges::sort(liquid_A, {}, distance);
  std::vector<Vector3> positions_A = start.positions_A;
  numerics::RandomStream random(1, 0);
  shake_and_shift(positions_A, spread_A, {}, random);
  std::size_t planted = 0;
  for (std::size_t atom = 0; atom < positions_A.size(); ++atom) {
    positions_A[atom] =
        is_inside(start.positions_A[atom]) ? liquid_A[planted++] : positions_A[atom];
  }
  shake_and_shift(positions_A, 0, {0.5, -0.3, 0.8}, random);
  CAPTURE(name, spread_A, planted);
  CHECK(order::DefectFinder::for_crystal(start).value().find(positions_A).largest_cluster.size() ==
        Approx(planted).epsilon(0.2));
}

TEST_CASE("A liquid has no lattice to count vacancies on") {
  CHECK(!order::DefectFinder::for_crystal(crystal_named("cells/liquid.xyz", 1)));
}

}  // namespace
}  // namespace zmelt::test
