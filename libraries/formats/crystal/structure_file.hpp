// The readers of structure files, and the rules that all formats share. Each throws InputError for
// the line last read.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "crystal/crystal.hpp"
#include "crystal/supercell.hpp"
#include "text/line_reader.hpp"

namespace zmelt::crystal {

/// Recognises the format from the content.
Crystal read_structure(text::LineReader& lines);
Crystal read_cif(text::LineReader& lines);
Crystal read_extended_xyz(text::LineReader& lines);
Crystal read_lammps_data(text::LineReader& lines);
Crystal read_poscar(text::LineReader& lines);

/// A letter, then up to 15 letters, digits and underscores.
bool is_element_label(std::string_view label);

/// Collects what a file says, and makes an orthorhombic cell of it.
class CellBuilder {
 public:
  explicit CellBuilder(const text::LineReader& lines) : lines_(lines) {}

  /// Checks the number of atoms that a file announces.
  std::size_t atom_count(std::string_view word) const;
  double number(std::string_view word, std::string_view meaning) const;

  /// The cell becomes its smallest orthogonal supercell, whose edges are turned onto x, y and z.
  /// Errors name `line`, if it is given.
  void set_box(const Edges& edges_A, const Vector3& corner_A, std::optional<std::size_t> line = {});
  /// Atoms are of one species if they agree in their element, in any letter case, and in their
  /// type number. The box must have been set.
  void add_atom(const Species& species, const Vector3& position_A);
  /// A name that is no element's label, such as "*", is dropped.
  Crystal finish();

 private:
  std::size_t place_of(const Species& species);

  const text::LineReader& lines_;
  Crystal crystal_;
  std::optional<Supercell> supercell_;
  Vector3 corner_A_ = {};
};

}  // namespace zmelt::crystal
