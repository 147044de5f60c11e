#include "crystal/crystal.hpp"

#include <fmt/core.h>

#include <cmath>

#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

struct UnitCell {
  /// In lattice constants.
  Vector3 edges;
  /// In fractions of the edges.
  std::vector<Vector3> basis;
};

UnitCell unit_cell(const Settings& lattice) {
  const std::string& type = lattice.text("type");
  if (type == "hcp") {
    const double c_over_a =
        lattice.has("c_over_a") ? lattice.number("c_over_a") : std::sqrt(8.0 / 3);
    return {{1, std::sqrt(3.0), c_over_a},
            {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 5.0 / 6, 0.5}, {0, 1.0 / 3, 0.5}}};
  }
  if (lattice.has("c_over_a")) {
    lattice.fail("c_over_a", "only hcp has a c/a ratio, and this lattice is " + type);
  }
  if (type == "fcc") {
    return {{1, 1, 1}, {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}};
  }
  if (type == "bcc") {
    return {{1, 1, 1}, {{0, 0, 0}, {0.5, 0.5, 0.5}}};
  }
  return {{1, 1, 1}, {{0, 0, 0}}};
}

Crystal build_lattice(const Settings& lattice) {
  const UnitCell cell = unit_cell(lattice);
  const std::vector<double> cells = lattice.numbers("cells");
  const double atoms = cells[0] * cells[1] * cells[2] * static_cast<double>(cell.basis.size());
  if (atoms > static_cast<double>(most_atoms)) {
    lattice.fail("cells", fmt::format("these cells hold {:.12g} atoms, and the limit is {}", atoms,
                                      most_atoms));
  }
  Crystal crystal;
  if (lattice.has("element")) {
    crystal.element = lattice.text("element");
    if (!is_element_label(crystal.element)) {
      lattice.fail("element", text::excerpt(crystal.element) + " is not a symbol such as \"Cu\"");
    }
  }
  Vector3 edges_A = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    edges_A[axis] = cell.edges[axis] * lattice.number("constant_A");
    crystal.box_A[axis] = edges_A[axis] * cells[axis];
  }
  crystal.positions_A.reserve(static_cast<std::size_t>(atoms));
  for (int z = 0; z < cells[2]; ++z) {
    for (int y = 0; y < cells[1]; ++y) {
      for (int x = 0; x < cells[0]; ++x) {
        for (const Vector3& site : cell.basis) {
          crystal.positions_A.push_back(
              {(x + site[0]) * edges_A[0], (y + site[1]) * edges_A[1], (z + site[2]) * edges_A[2]});
        }
      }
    }
  }
  return crystal;
}

}  // namespace

std::vector<Setting> crystal_settings() {
  const std::vector<Setting> lattice = {
      setting::choice("type", "The lattice.", {"fcc", "bcc", "hcp", "sc"}),
      setting::number("constant_A", "The edge of the cubic cell, or a for hcp.")
          .in("Å")
          .at_least(0.1)
          .at_most(1000),
      setting::list(
          setting::integer("cells", "Cells along x, y and z. An hcp cell is a by √3 a by c.")
              .at_least(1))
          .sized(3, 3),
      setting::number("c_over_a", "For hcp; the ideal √(8/3) if left out.")
          .at_least(1)
          .at_most(3)
          .optional(),
      setting::text("element", "The symbol that labels the atoms in output files.")
          .optional()
          .advisory()};
  return {setting::group("lattice", "An ideal lattice to start from.", lattice).optional(),
          setting::text("structure",
                        "An extended XYZ, LAMMPS data or POSCAR file, in place of a lattice.")
              .optional()};
}

Crystal make_crystal(const Settings& system) {
  if (system.has("lattice") == system.has("structure")) {
    system.fail("", system.has("lattice") ? R"(give "lattice" or "structure", not both)"
                                          : R"(a "lattice" or a "structure" file is needed)");
  }
  if (system.has("lattice")) {
    return build_lattice(system.group("lattice"));
  }
  text::LineReader lines(system.file("structure"));
  return read_structure(lines);
}

}  // namespace zmelt::crystal
