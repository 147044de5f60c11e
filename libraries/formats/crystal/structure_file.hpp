// The readers of structure files, and the rules that all formats share. Each throws InputError for
// the line last read.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "crystal/crystal.hpp"
#include "text/line_reader.hpp"

namespace zmelt::crystal {

/// Recognises the format from the content.
Crystal read_structure(text::LineReader& lines);
Crystal read_extended_xyz(text::LineReader& lines);
Crystal read_lammps_data(text::LineReader& lines);
Crystal read_poscar(text::LineReader& lines);

/// A letter, then up to 15 letters, digits and underscores.
bool is_element_label(std::string_view label);

/// Collects what a file says, and refuses what is not one element in an orthorhombic box.
class CellBuilder {
 public:
  explicit CellBuilder(const text::LineReader& lines) : lines_(lines) {}

  /// Checks the number of atoms that a file announces.
  std::size_t atom_count(std::string_view word) const;
  double number(std::string_view word, std::string_view meaning) const;

  /// Edges that are perpendicular but not along x, y and z are turned to be, with their atoms.
  /// Errors name `line`, if it is given.
  void set_box(const std::array<Vector3, 3>& edges_A, const Vector3& corner_A,
               std::optional<std::size_t> line = {});
  void check_one_element(std::string_view species, std::string_view other) const;
  /// `species` is a symbol, a type number or empty. The box must have been set.
  void add_atom(std::string_view species, const Vector3& position_A);
  void set_mass(double mass_amu);
  Crystal finish() { return std::move(crystal_); }

 private:
  const text::LineReader& lines_;
  Crystal crystal_;
  std::array<Vector3, 3> axes_ = {};
  Vector3 corner_A_ = {};
  std::string species_;
};

}  // namespace zmelt::crystal
