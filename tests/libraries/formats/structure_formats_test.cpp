#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <random>

#include "crystal/structure_file.hpp"
#include "order/bragg_vectors.hpp"
#include "support/catch.hpp"
#include "support/lammps.hpp"

namespace zmelt::crystal {
namespace {

Crystal structure_from(const std::string& contents) {
  text::LineReader lines("cell", contents);
  return read_structure(lines);
}

const std::string data_header =
    "title\n2 atoms\n2 atom types\n-1 4 xlo xhi\n0 10 ylo yhi\n0 7 zlo zhi\n";
const std::string poscar_box = "title\n1.0\n5 0 0\n0 10 0\n0 0 7\n";

TEST_CASE("One cell reads the same in each format and spelling") {
  const std::string contents = GENERATE(
      as<std::string>(), "2\nLattice=\"5 10 7\"\nCu 0 0 0\nCu 1 2 3.5\n",
      data_header + "0 0 0 xy xz yz\n\nMasses\n\n1 1 # H\n2 63.5 # Cu\n\nAtoms\n\n" +
          "7 2 -1 0 0 0 0 0\n3 2 0 2 3.5 1 0 -1\n\nVelocities\n\n7 1 1 1\n3 1 1 1\n",
      data_header + "Atoms # full\n1 1 2 0 -1 0 0\n2 2 2 0 0 2 3.5\nMasses\n1 1\n2 63.5 #Cu\n",
      data_header + "Atom Type Labels\n1 Cu\n2 Ni\nAtoms # charge\n1 Cu 0 -1 0 0\n2 1 0 0 2 3.5\n",
      "\n2 atoms\n1 atom types\n3 4 0 avec\n-8 6 0 bvec\n0 0 7 cvec\n0 0 1 abc origin\n"
      "Masses\n1 63.5 # Cu\nAtoms\n1 1 0.0 0 0 1\n2 1 0.0 -1 2 4.5\n",
      poscar_box + "Cu\n2\nDirect\n0 0 0\n0.2 0.2 0.5\n\n1 1 1\n1 1 1\n",
      "2\r\n2 ! scale\r\n2.5 0 0\r\n0 5 0\r\n0 0 3.5\r\nCu_pv/1a Cu\r\n1 1\r\n"
      "Selective dynamics\r\ncart\r\n0 0 0 T T F\r\n0.5 1 1.75 T T T\r\n",
      "\n-350\n10 0 0\n0 20 0\n0 0 14\nNi Cu\n0 2\nK\n0 0 0\n2 4 7\n",
      "title\n5 10 7\n1 0 0\n0 1 0\n0 0 1\nCu\n2\nCartesian\n0 0 0 Cu\n0.2 0.2 0.5 Cu\n");
  INFO(contents);
  const Crystal crystal = structure_from(contents);
  REQUIRE(crystal.species.size() == 1);
  CHECK(crystal.species[0].element == "Cu");
  CHECK(crystal.species.at(0).mass_amu.value_or(63.5) == 63.5);
  REQUIRE(crystal.positions_A.size() == 2);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    CHECK(crystal.box_A[axis] == Approx(Vector3{5, 10, 7}[axis]));
    CHECK(crystal.positions_A[0][axis] == 0);
    CHECK(crystal.positions_A[1][axis] == Approx(Vector3{1, 2, 3.5}[axis]));
  }
}

TEST_CASE("Each format gives the elements of a compound, in the order of first appearance") {
  const auto [contents, first, second] = GENERATE(table<std::string, std::string, std::string>(
      {{"2\nLattice=\"5 10 7\"\nNa 0 0 0\nCl 1 2 3\n", "Na", "Cl"},
       {"2\nLattice=\"5 10 7\" Properties=Z:I:1:pos:R:3\n11 0 0 0\n17 1 2 3\n", "Na", "Cl"},
       {"2\nLattice=\"5 10 7\" Properties=type:I:1:pos:R:3\n2 0 0 0\n1 1 2 3\n", "type 2",
        "type 1"},
       {data_header + "Masses\n1 35 # Cl\n2 23 # Na\nAtoms\n1 2 0 0 0\n2 1 1 2 3\n", "Na", "Cl"},
       {data_header + "Atoms\n1 2 0 0 0\n2 1 1 2 3\n", "type 2", "type 1"},
       {poscar_box + "Na_pv Cl\n1 1\nDirect\n0 0 0\n.5 .5 .5\n", "Na", "Cl"},
       {poscar_box + "1 1\nDirect\n0 0 0\n.5 .5 .5\n", "type 1", "type 2"}}));
  INFO(contents);
  const Crystal crystal = structure_from(contents);
  REQUIRE(crystal.species.size() == 2);
  CHECK(crystal.species[0].in_words() == first);
  CHECK(crystal.species[1].in_words() == second);
  CHECK(crystal.species_of_atom == std::vector<std::size_t>{0, 1});
}

TEST_CASE(
    "A primitive cell becomes its smallest orthogonal supercell, however its edges are chosen") {
  // The sorted edges of the supercell, for a lattice constant of 4 Å, and the neighbour distance.
  const double root_2 = std::sqrt(2.0);
  const double root_3 = std::sqrt(3.0);
  auto [edges, copies, box_A, spacing_A] = GENERATE_COPY(table<Edges, std::size_t, Vector3, double>(
      {{{{{0, 2, 2}, {2, 0, 2}, {2, 2, 0}}}, 2, {2 * root_2, 2 * root_2, 4}, 2 * root_2},
       {{{{-2, 2, 2}, {2, -2, 2}, {2, 2, -2}}}, 2, {4, 4, 4}, 2 * root_3},
       {{{{4, 0, 0}, {-2, 2 * root_3, 0}, {0, 0, 9}}}, 2, {4, 4 * root_3, 9}, 4},
       // Rhombohedral, from hexagonal axes of 4 and 13 Å.
       {{{{2, 2 / root_3, 13.0 / 3}, {-2, 2 / root_3, 13.0 / 3}, {0, -4 / root_3, 13.0 / 3}}},
        6,
        {4, 4 * root_3, 13},
        4}}));
  std::mt19937 random(1);
  for (int trial = 0; trial < 4; ++trial) {
    // Files print five or six decimals.
    const Crystal crystal = structure_from(
        fmt::format("1\nLattice=\"{:.6f} {:.6f} {:.6f}\"\nCu 0.1 0.2 0.3\n",
                    fmt::join(edges[0], " "), fmt::join(edges[1], " "), fmt::join(edges[2], " ")));
    CHECK(crystal.positions_A.size() == copies);
    Vector3 sorted_A = crystal.box_A;
    std::ranges::sort(sorted_A);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      CHECK(sorted_A[axis] == Approx(box_A[axis]).epsilon(1e-4));
    }
    CHECK(measure_spacing(crystal).closest_A == Approx(spacing_A).epsilon(1e-4));
    // Adding one edge to another, or swapping two, leaves the lattice as it is.
    std::shuffle(edges.begin(), edges.end(), random);
    std::ranges::transform(edges[0], edges[1], edges[0].begin(), std::plus());
  }
}

TEST_CASE("A hexagonal cell keeps a along x and c along z") {
  const Crystal crystal = structure_from(
      "Mg\n1\n3.2094 0 0\n-1.6047 2.7794 0\n0 0 5.2108\nMg\n2\nDirect\n"
      "0.333333 0.666667 0.25\n0.666667 0.333333 0.75\n");
  CHECK(crystal.positions_A.size() == 4);
  CHECK(crystal.box_A[0] == Approx(3.2094));
  CHECK(crystal.box_A[2] == Approx(5.2108));
}

TEST_CASE("A comment on a mass names the element only if it can") {
  const auto [comment, element] = GENERATE(table<std::string, std::string>(
      {{"As in the potential", ""}, {"A", "A"}, {"Cu of Mishin", "Cu"}, {"Ni", "Ni"}}));
  const std::string contents =
      data_header + "Masses\n1 63.5 # " + comment + "\n2 1\nAtoms\n1 1 0 0 0\n2 1 1 2 3\n";
  text::LineReader lines("cell", contents);
  CHECK(read_structure(lines).species.at(0).element == element);
}

TEST_CASE("A cell that is nearly square is squared, with a note") {
  const auto warnings_with = [](const std::string& tilt) {
    const std::string contents =
        "cell\n1\n10 0 0\n" + tilt + " 10 0\n0 0 10\nCu\n1\nDirect\n0 0 0\n";
    text::LineReader lines("cell", contents);
    return read_structure(lines).warnings;
  };
  CHECK(warnings_with("0").empty());
  CHECK_THAT(warnings_with("0.0035").at(0), Catch::Contains("0.02° from a right one"));
}

TEST_CASE("What write_data saves has the mass, the energy and the Bragg vectors of its crystal") {
  const std::string style = GENERATE("atomic", "charge", "full");
  const test::Scratch scratch;
  test::run_lammps(
      "units metal\natom_style " + style +
      "\nlattice bcc 2.87\nregion box block -2 3 0 5 1 5\ncreate_box 1 box\ncreate_atoms 1 box\n"
      "group gone id 7 50 121\ndelete_atoms group gone\nmass 1 55.845\npair_style morse 6\n"
      "pair_coeff 1 1 0.4 1.4 2.8\nvelocity all create 2000 1 loop geom\nfix 1 all nve\nrun 50\n"
      "print $(pe:%.17g) file " +
      scratch.path("energy") + "\nwrite_data " + scratch.path("cell") + "\n");
  const Crystal crystal = structure_from(test::read_file(scratch.path("cell")));
  CHECK(crystal.species.at(0).mass_amu == 55.845);
  CHECK(crystal.positions_A.size() < 200);
  CHECK(order::bragg_vectors(crystal).size() == 6);
  const test::Statics statics = test::zmelt_statics(
      scratch, R"("structure": "cell", "potential": {"plugin": "morse", "depth_eV": 0.4,
                  "alpha_per_A": 1.4, "distance_A": 2.8, "cutoff_A": 6})",
      "double");
  CHECK(statics.energy_eV ==
        Approx(std::stod(test::read_file(scratch.path("energy")))).epsilon(1e-10));
}

TEST_CASE("A data or POSCAR file that cannot be simulated is refused with the line and reason") {
  const std::string one_atom = "Atoms\n1 1 0 0 0\n";
  const auto [contents, message] = GENERATE_COPY(table<std::string, std::string>({
      {"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n",
       "line 1: this is not a CIF, an extended XYZ file"},
      {"", "line 1: this is not a CIF, an extended XYZ file"},
      {data_header + "1.2345 0 0 xy xz yz\n\n" + one_atom, "line 7: the cell is triclinic"},
      {data_header + one_atom + "2 3 1 1 1\n", "line 9: the atom type is \"3\""},
      {data_header + one_atom + "2 1 1 1\n", "line 9: an atom needs 5 columns"},
      {data_header + one_atom + "Velocities\n", "line 9: the section ends after 1 of its 2"},
      {data_header + one_atom + "2 1 1 1 1\n3 1 2 2 2\n", "line 10: the file goes on"},
      {data_header + "Atoms\n1 1 1 0 0 0\n", "line 8: the columns do not show the atom style"},
      {data_header + "Masses\n1 0\n", "line 8: the mass must be above 0"},
      {data_header + "3 bonds\n", "line 7: the file has bonds"},
      {data_header, "line 6: the file has no section \"Atoms\""},
      {"title\n1 atoms\n0 1 xlo xhi\n" + one_atom, "line 4: the header ends without the box"},
      {"units = lj\n1 atom types\n", "line 1: the file is in lj units"},
      {"monoclinic\n1\n5.15 0 0\n0 5.21 0\n-.85 0 5.25\n",
       "line 5: the cell is triclinic, with the angles 90°, 99.19666° and 90°, and no orthogonal "
       "supercell"},
      {"flat\n-8\n0 0 0\n0 1 0\n0 0 1\n", "line 5: edge 1 of the box"},
      {poscar_box + "1\n0 0 0\n", R"(line 7: expected "Direct" or "Cartesian")"},
      {poscar_box + "2\nDirect\n0 0 0\n", "line 8: the file ends before atom 2 of 2"},
      {poscar_box + "1\nDirect\n0 0 0\n0 0 0.5\n", "line 9: the file goes on"},
      {poscar_box + "1\nDirect\n0 0 0\nDirect configuration= 2\n", "line 9: a second frame"},
  }));
  CHECK_THROWS_WITH(structure_from(contents), Catch::StartsWith("cell: " + message));
}

}  // namespace
}  // namespace zmelt::crystal
