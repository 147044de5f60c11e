#include <cmath>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"
#include "crystal/structure_file.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::crystal {
namespace {

Crystal cif_from(const std::string& contents) {
  text::LineReader lines("x.cif", contents);
  return read_structure(lines);
}

std::string cif_with(const std::string& symmetry, const std::string& sites = "Si1 0 0 0 1\n") {
  return "data_x\n_cell_length_a 5.43\n_cell_length_b 5.43\n_cell_length_c 5.43\n" + symmetry +
         "\nloop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\n_"
         "atom_site_occupancy\n" +
         sites;
}

TEST_CASE("CIFs as ASE, pymatgen, VESTA and the COD write them give ASE's cell") {
  const std::string name = GENERATE("ase-wurtzite", "ase-primitive-rock-salt", "pymatgen-wurtzite",
                                    "pymatgen-corundum", "vesta-rutile", "cod-ions", "cod-labels");
  CAPTURE(name);
  const Crystal found =
      cif_from(test::read_file(test::source_path("tests/data/cif/" + name + ".cif")));
  const Crystal expected =
      cif_from(test::read_file(test::source_path("tests/data/cif/" + name + ".xyz")));
  CHECK(found.warnings.empty());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    CHECK(found.box_A[axis] == Approx(expected.box_A[axis]));
  }
  REQUIRE(found.positions_A.size() == expected.positions_A.size());
  for (std::size_t i = 0; i < expected.positions_A.size(); ++i) {
    std::size_t matches = 0;
    for (std::size_t j = 0; j < found.positions_A.size(); ++j) {
      const Vector3 apart_A =
          atoms::Box(found.box_A)
              .nearest_image(atoms::difference(found.positions_A[j], expected.positions_A[i]));
      matches += atoms::dot(apart_A, apart_A) < 1e-6 &&
                         found.species[found.species_of_atom[j]].element ==
                             expected.species[expected.species_of_atom[i]].element
                     ? 1
                     : 0;
    }
    CHECK(matches == 1);
  }
}

TEST_CASE("A CIF's space group may come as a name, a number, a Hall symbol or a list") {
  const auto [symmetry, atoms] = GENERATE(table<std::string, std::size_t>(
      {{"", 1},
       {"_symmetry_space_group_name_H-M 'Fm-3m'", 4},
       {"_SPACE_GROUP.IT_NUMBER 229", 2},
       {"_space_group_name_Hall '-F 4 2 3'", 4},
       {"_space_group_name_H-M_alt 'F d -3 m :1'", 8},
       {"_space_group_name_H-M_alt 'F d -3 m :2'", 16},
       {"_space_group_IT_number 166", 1},
       {"loop_ _symmetry_equiv_pos_as_xyz x,y,z '0.3333+x, y, z+.5' X+0.5,Y,Z", 3}}));
  CAPTURE(symmetry);
  CHECK(cif_from("A title\n" + cif_with(symmetry)).positions_A.size() == atoms);
}

TEST_CASE("A CIF that disagrees with itself draws a warning") {
  const auto [symmetry, warning] = GENERATE(table<std::string, std::string>(
      {{"_space_group_IT_number 1 _chemical_formula_sum 'Si O2'", "0 atoms of O among 1"},
       {"_space_group_IT_number 225\n_space_group_symop_operation_xyz x,y,z",
        "192 operations, but lists 1"},
       {"", "gives no space group"},
       {"_space_group_IT_number 1 _atom_site_type_symbol S", R"("Si1" has the type S)"},
       {"_space_group_IT_number 1 _atom_site_type_symbol Ge4+", R"("Si1" has the type Ge)"}}));
  CHECK_THAT(cif_from(cif_with(symmetry)).warnings.at(0), Catch::Contains(warning));
}

TEST_CASE("A CIF that gives no one cell is refused with its line and the cause") {
  const auto [contents, message] = GENERATE(table<std::string, std::string>(
      {{cif_with("", "Si1 0 0 0 0.5(1)\nGe1 0 0 0 0.5\n"),
        "line 6: site 1, of Si, has the occupancy 0.5"},
       {cif_with("_space_group_IT_number 227"),
        "line 5: the space group F d -3 m has two choices of origin"},
       {cif_with("_space_group_name_H-M_alt Q7"), "line 5: \"Q7\" is no known space group"},
       {cif_with("_space_group_symop_operation_xyz x,y"), "line 5: the symmetry cannot be read"},
       {cif_with("", "Wat1 0 0 0 1\n"), "names no element"},
       {cif_with("", "Si1 0 0,5 0 1\n"), "write a decimal point"},
       {cif_with("", "Si1 0 ? 0 1\n"), "_atom_site_fract_y is missing"},
       {cif_with("", "Si1 0 0 0\n"), "not a valid CIF, at line"},
       {cif_with("_space_group_IT_number 194"), "do not have the symmetry of its space group"},
       {cif_with("_space_group_IT_number 225 _space_group_name_H-M_alt Pm-3m"),
        "has the number 221, and not 225"},
       {cif_with("_cell_angle_beta 101.3 _cell_angle_gamma 83.1"), "no orthogonal supercell"},
       {cif_with("") + "data_y" + cif_with("").substr(6), "a second structure"},
       {"data_x\n_cell_length_a 5\n", "has no atoms"}}));
  CHECK_THROWS_WITH(cif_from(contents), Catch::Contains("x.cif: ") && Catch::Contains(message));
}

}  // namespace
}  // namespace zmelt::crystal
