#include "crystal/crystal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "crystal/lattices.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

/// Repeats a cell, whose positions are fractions of its edges, as often as "cells" says, or else
/// twice along each axis.
Crystal repeated(const Crystal& cell, const Settings& with_cells) {
  const std::vector<double> cells =
      with_cells.has("cells") ? with_cells.numbers("cells") : std::vector(3, 2.0);
  const double atoms =
      cells[0] * cells[1] * cells[2] * static_cast<double>(cell.positions_A.size());
  if (atoms > static_cast<double>(most_atoms)) {
    with_cells.fail("cells", fmt::format("these cells hold {:.12g} atoms, and the limit is {}",
                                         atoms, most_atoms));
  }
  const auto [a, b, c] = cell.box_A;
  Crystal crystal{{a * cells[0], b * cells[1], c * cells[2]},
                  {},
                  cell.species,
                  {},
                  cell.warnings,
                  with_cells.has("cells")};
  crystal.positions_A.reserve(static_cast<std::size_t>(atoms));
  for (int z = 0; z < cells[2]; ++z) {
    for (int y = 0; y < cells[1]; ++y) {
      for (int x = 0; x < cells[0]; ++x) {
        for (const Vector3& site : cell.positions_A) {
          crystal.positions_A.push_back({(x + site[0]) * a, (y + site[1]) * b, (z + site[2]) * c});
        }
        crystal.species_of_atom.insert(crystal.species_of_atom.end(), cell.species_of_atom.begin(),
                                       cell.species_of_atom.end());
      }
    }
  }
  return crystal;
}

Crystal build_lattice(const Settings& system) {
  const Settings lattice = system.group("lattice");
  if (lattice.has("cells") && system.has("cells")) {
    lattice.fail("", R"(the system has "cells" too; keep one)");
  }
  const std::string element = lattice.has("element") ? lattice.text("element") : "";
  if (lattice.has("element") && !is_element_label(element)) {
    lattice.fail("element", text::excerpt(element) + " is not a symbol such as \"Cu\"");
  }
  const std::string& type = lattice.text("type");
  auto [edges, basis] = lattice_cell(type);
  if (lattice.has("c_over_a")) {
    if (type != "hcp") {
      lattice.fail("c_over_a", "only hcp has a c/a ratio, and this lattice is " + type);
    }
    edges[2] = lattice.number("c_over_a");
  }
  const double constant_A = lattice.number("constant_A");
  return repeated({{edges[0] * constant_A, edges[1] * constant_A, edges[2] * constant_A},
                   basis,
                   {{element}},
                   std::vector<std::size_t>(basis.size())},
                  system.has("cells") ? system : lattice);
}

Setting cells_setting(const char* help) {
  return setting::list(setting::integer("cells", help).at_least(1)).sized(3, 3).optional();
}

}  // namespace

std::string Species::in_words() const {
  return !element.empty()  ? element
         : type_number > 0 ? fmt::format("type {}", type_number)
                           : "an unnamed element";
}

std::vector<Setting> crystal_settings() {
  const std::vector<Setting> lattice = {
      setting::choice("type", "The lattice.", lattice_types()),
      setting::number("constant_A", "The edge of the cubic cell, or a for hcp.")
          .in("Å")
          .at_least(0.1)
          .at_most(1000),
      cells_setting("Cells along x, y and z. An hcp cell is a by √3 a by c. Coexistence and free "
                    "energies need none."),
      setting::number("c_over_a", "For hcp; the ideal √(8/3) if left out.")
          .at_least(1)
          .at_most(3)
          .optional(),
      setting::text("element",
                    "The symbol that labels the atoms, and chooses among a potential's elements.")
          .optional()
          .advisory()};
  return {
      setting::group("lattice", "An ideal lattice to start from.", lattice).optional(),
      setting::text("structure",
                    "A CIF, extended XYZ, LAMMPS data or POSCAR file, in place of a lattice.")
          .optional(),
      cells_setting("Repeats the structure along x, y and z, after it is made orthogonal."),
      setting::number("scale", "Multiplies the structure's lengths, which changes its pressure.")
          .at_least(0.1)
          .at_most(10)
          .optional()};
}

Crystal make_crystal(const Settings& system) {
  if (system.has("lattice") == system.has("structure")) {
    system.fail("", system.has("lattice") ? R"(give "lattice" or "structure", not both)"
                                          : R"(a "lattice" or a "structure" file is needed)");
  }
  if (system.has("lattice")) {
    if (system.has("scale")) {
      system.fail("scale", "it is for a structure; change the lattice's \"constant_A\"");
    }
    return build_lattice(system);
  }
  text::LineReader lines(system.file("structure"));
  Crystal cell = read_structure(lines);
  const auto scale = [factor =
                          system.has("scale") ? system.number("scale") : 1](Vector3& vector_A) {
    std::ranges::for_each(vector_A, [factor](double& x_A) { x_A *= factor; });
  };
  scale(cell.box_A);
  std::ranges::for_each(cell.positions_A, scale);
  if (!system.has("cells") && cell.positions_A.size() > 1) {
    return cell;
  }
  for (Vector3& position : cell.positions_A) {
    std::ranges::transform(position, cell.box_A, position.begin(), std::divides());
  }
  return repeated(cell, system);
}

void ask_for_cells(const Settings& system) {
  if (system.has("lattice")) {
    system.fail("lattice", R"(the key "cells" is missing, such as [5, 5, 5])");
  }
  system.fail("structure", "the cell needs at least two atoms; repeat it with \"cells\"");
}

Spacing checked_spacing(const Crystal& crystal, const Settings& system) {
  const char* key = system.has("structure") ? "structure" : "lattice";
  if (crystal.positions_A.size() < 2) {
    system.fail(key, "the cell needs at least two atoms; repeat it with \"cells\"");
  }
  // In a lattice, the first atoms speak for all.
  Crystal sample{crystal.box_A, crystal.positions_A};
  if (system.has("lattice")) {
    sample.positions_A.resize(std::min<std::size_t>(sample.positions_A.size(), 4096));
  }
  const Spacing spacing = measure_spacing(sample);
  if (spacing.closest_A <= 0.3 * spacing.typical_A) {
    system.fail(key, fmt::format("atoms {} and {} overlap: they are {:.3g} Å apart",
                                 spacing.closest_atoms[0] + 1, spacing.closest_atoms[1] + 1,
                                 spacing.closest_A));
  }
  return spacing;
}

}  // namespace zmelt::crystal
