#include "crystal/crystal.hpp"

#include <cmath>
#include <map>
#include <random>

#include "core/host.hpp"
#include "crystal/structure_file.hpp"
#include "order/bragg_vectors.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::crystal {
namespace {

class CellsHost final : public Host {
 public:
  const std::string& origin() const override { return origin_; }
  const std::string& folder() const override { return folder_; }
  std::shared_ptr<Plugin> create(std::string_view, const Settings&) override { return nullptr; }
  void depend_on(const std::string&, const std::string&) override {}
  void note_choice(const std::string&, Choice) override {}
  void warn(std::string) override {}

 private:
  std::string origin_ = "pipeline.json";
  std::string folder_ = test::source_path("tests/data/cells");
};

Crystal from_settings(const Value::Object& system) {
  return make_crystal(Settings(system, "/system", std::make_shared<CellsHost>()));
}

Value lattice_of(const char* type, int x, int y, int z) {
  return Value::Object{{"type", type}, {"constant_A", 4}, {"cells", Value::List{x, y, z}}};
}

Crystal from_xyz(const std::string& contents) {
  text::LineReader lines("cell.xyz", contents);
  return read_extended_xyz(lines);
}

/// How many Bragg vectors there are of each |k|² a² / 4π², in thirds and rounded.
using Shells = std::map<long, int>;
Shells shells_of(const Crystal& crystal, double a_A) {
  Shells shells;
  for (const auto& [h, k, l] : order::bragg_vectors(crystal)) {
    const auto& [x_A, y_A, z_A] = crystal.box_A;
    ++shells[std::lround(3 * std::pow(a_A * std::hypot(h / x_A, k / y_A, l / z_A), 2))];
  }
  return shells;
}

const Shells fcc_111_and_200 = {{9, 4}, {12, 3}};
// For hcp, |k|² a² / 4π² is 4 (h² + hk + k²) / 3 + 3 l² / 8.
const Shells hcp_002_and_101 = {{4, 1}, {5, 6}};

TEST_CASE("Each lattice has its textbook neighbour distance and Bragg vectors, at any size") {
  const auto [type, basis, distance, shells] = GENERATE(table<const char*, int, double, Shells>({
      {"fcc", 4, std::sqrt(0.5), fcc_111_and_200},
      {"bcc", 2, std::sqrt(0.75), {{6, 6}}},
      {"diamond", 8, std::sqrt(3.0) / 4, {{9, 4}, {24, 6}}},
      {"sc", 1, 1.0, {{3, 3}, {6, 6}}},
      {"hcp", 4, 1.0, hcp_002_and_101},
  }));
  const int n = GENERATE(1, 3, 8);
  const Crystal crystal = from_settings({{"lattice", lattice_of(type, n, n + 1, n)}});
  INFO(type << " " << n);
  CHECK(static_cast<int>(crystal.positions_A.size()) == basis * n * (n + 1) * n);
  CHECK(measure_spacing(crystal).typical_A == Approx(4 * distance));
  CHECK(measure_spacing(crystal).closest_A == Approx(4 * distance));
  // A slightly small constant keeps hcp's 4.5 from rounding either way.
  CHECK(shells_of(crystal, 3.999) == shells);
}

TEST_CASE("Hot cells with vacancies from LAMMPS have Bragg vectors, and its liquid has none") {
  CHECK(shells_of(from_settings({{"structure", "fcc-111.xyz"}}), 4.2) == fcc_111_and_200);
  CHECK(shells_of(from_settings({{"structure", "hcp.xyz"}}), 2.969) == hcp_002_and_101);
  CHECK(order::bragg_vectors(from_settings({{"structure", "liquid.xyz"}})).empty());
}

TEST_CASE("Spacing agrees with a search of all pairs") {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> coordinate(-30, 30);
  for (const std::size_t atoms : {1U, 2U, 17U, 100U, 301U}) {
    Crystal crystal;
    crystal.box_A = {5, 11, 23};
    while (crystal.positions_A.size() < atoms) {
      crystal.positions_A.push_back({coordinate(random), coordinate(random), coordinate(random)});
    }
    const auto distance = [&](std::size_t i, std::size_t j) {
      const auto along = [&](std::size_t axis) {
        return std::remainder(crystal.positions_A[i][axis] - crystal.positions_A[j][axis],
                              crystal.box_A[axis]);
      };
      return i == j ? 5 : std::hypot(along(0), along(1), along(2));
    };
    std::vector<double> nearest(atoms, HUGE_VAL);
    for (std::size_t pair = 0; pair < atoms * atoms; ++pair) {
      nearest[pair / atoms] = std::min(nearest[pair / atoms], distance(pair / atoms, pair % atoms));
    }
    std::sort(nearest.begin(), nearest.end());
    const Spacing spacing = measure_spacing(crystal);
    CHECK(spacing.typical_A == Approx(nearest[atoms / 2]));
    CHECK(spacing.closest_A == Approx(nearest[0]));
    CHECK(distance(spacing.closest_atoms[0], spacing.closest_atoms[1]) == Approx(nearest[0]));
  }
}

TEST_CASE("A system needs one starting cell, of a size within the limit") {
  const Value fcc = lattice_of("fcc", 2, 2, 2);
  CHECK_THROWS_WITH(from_settings({}), Catch::Contains("is needed"));
  CHECK_THROWS_WITH(from_settings({{"lattice", fcc}, {"structure", "hcp.xyz"}}),
                    Catch::Contains("not both"));
  CHECK_THROWS_WITH(from_settings({{"lattice", lattice_of("fcc", 9999999, 9999999, 9999999)}}),
                    Catch::StartsWith("pipeline.json: /system/lattice/cells: "));
  for (const auto& [key, value] : Value::Object{{"c_over_a", 1.6}, {"element", "A r"}}) {
    Value lattice = fcc;
    lattice[key] = value;
    CHECK_THROWS_WITH(from_settings({{"lattice", lattice}}), Catch::Contains("/lattice/" + key));
  }
}

TEST_CASE("The system's cells repeat a structure, or a lattice that has none of its own") {
  const Crystal one = from_settings({{"structure", "hcp.xyz"}});
  const Value cells = Value::List{2, 1, 3};
  const Crystal many = from_settings({{"structure", "hcp.xyz"}, {"cells", cells}});
  CHECK(many.positions_A.size() == 6 * one.positions_A.size());
  CHECK(many.species_of_atom.size() == many.positions_A.size());
  CHECK(many.box_A == Vector3{2 * one.box_A[0], one.box_A[1], 3 * one.box_A[2]});
  CHECK(measure_spacing(many).closest_A == Approx(measure_spacing(one).closest_A));
  const Value fcc = Value::Object{{"type", "fcc"}, {"constant_A", 4}};
  CHECK(from_settings({{"lattice", fcc}, {"cells", cells}}).positions_A ==
        from_settings({{"lattice", lattice_of("fcc", 2, 1, 3)}}).positions_A);
  CHECK_FALSE(from_settings({{"lattice", fcc}}).has_size);
  CHECK_THROWS_WITH(from_settings({{"lattice", lattice_of("fcc", 2, 1, 3)}, {"cells", cells}}),
                    Catch::Contains("keep one"));
}

TEST_CASE("Extended XYZ reads the same in each of its spellings") {
  const Crystal crystal = from_xyz(GENERATE(
      "2\nLattice=\"5 0 0 0 10 0 0 0 7\"\nCu 0 0 0\nCu 1 2 3 ignored",
      "2\r\nit's lattice = [[5,0,0], [0,10,0], [0,0,7]] PBC=[T, True, T]\r\nCu 0 0 0\r\ncu 1 2 3",
      "2\nnote=\"a \\\"Lattice=1\\\"\" Lattice={5 10 7} Properties=id:I:1:pos:R:3:species:S:1\n"
      "1 0 0 0 Cu\n2 1D0 2 3 Cu\n\n",
      "2\nLattice=\"5 0 0 0 10 0 0 0 7\" Origin=\"-1 -1 -1\"\nCu -1 -1 -1\nCu 0 1 2\n",
      "2\nLattice=\"3 4 0 -8 6 0 0 0 7\"\nCu 0 0 0\nCu -1 2 3\n"));
  CHECK(crystal.box_A == Vector3{5, 10, 7});
  CHECK(crystal.species.at(0).element == "Cu");
  REQUIRE(crystal.positions_A.size() == 2);
  const Vector3& second_A = crystal.positions_A[1];
  CHECK(std::hypot(second_A[0] - 1, second_A[1] - 2, second_A[2] - 3) < 1e-12);
}

TEST_CASE("A mass column gives the mass") {
  CHECK(from_xyz("1\nLattice=\"4 4 4\" Properties=Z:I:1:pos:R:3:masses:R:1\n29 0 0 0 63.5\n")
            .species.at(0)
            .mass_amu == 63.5);
}

TEST_CASE("A cell that cannot be simulated is refused with the line and the reason") {
  const auto [contents, message] = GENERATE(table<std::string, std::string>({
      {"1\nLattice=\"4 0 0 1.234 4 0 0 0 4\"\nCu 0 0 0", "line 2: the cell is triclinic"},
      {"1\nLattice=\"4 4 4\" pbc=\"T T F\"\nCu 0 0 0", "line 2: the cell is not periodic"},
      {"1\nplain XYZ\nCu 0 0 0", "line 2: there is no periodic box"},
      {"1\nLattice=\"4 0 4\"\nCu 0 0 0", "line 2: edge 2 of the box is 0 Å"},
      {"1\nLattice=\"4 0 0 0 4 0 4 4 0\"\nCu 0 0 0",
       "line 2: the three edges of the box lie in one plane"},
      {"2\nLattice=\"4 4 4\" Properties=species:S:1:pos:R:3:mass:R:1\nH 0 0 0 1\nH 2 2 2 2",
       "line 4: the atoms of H have more than one mass"},
      {"2\nLattice=\"4 4 4\"\nCu 0 0 0\n", "line 3: the file ends after 1 of its 2 atoms"},
      {"1\nLattice=\"4 4 4\"\nCu 0 0 0\n1\n", "line 4: a second frame"},
      {"1\nLattice=\"4 4 4\"\nCu 0 nan 0", "line 3: y is \"nan\""},
      {"1\nLattice=\"4 4 4\"\nCu 0 0", "line 3: an atom needs 4 columns"},
      {"1\nLattice=\"4 4 4\" Properties=pos:R\nCu 0 0 0", "line 2: Properties must"},
      {"99999999999\n", "line 1: the structure has 99999999999 atoms"},
      {"", "line 1: expected the number of atoms"},
  }));
  CHECK_THROWS_WITH(from_xyz(contents), Catch::StartsWith("cell.xyz: " + message));
}

}  // namespace
}  // namespace zmelt::crystal
