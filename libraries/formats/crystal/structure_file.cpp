#include "crystal/structure_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

constexpr double shortest_edge_A = 0.1;
constexpr double longest_length_A = 1e7;
/// Allows for edges that were printed to six digits.
constexpr double largest_cosine = 2e-6;

double dot(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

}  // namespace

bool is_element_label(std::string_view label) {
  const std::string lowered = text::lower_case(label);
  return !label.empty() && label.size() <= 16 && lowered[0] >= 'a' && lowered[0] <= 'z' &&
         lowered.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

std::size_t CellBuilder::atom_count(std::string_view word) const {
  const std::int64_t count = text::parse_integer(word).value_or(0);
  if (count < 1) {
    lines_.fail("expected the number of atoms, but found " + text::excerpt(word));
  }
  if (static_cast<std::size_t>(count) > most_atoms) {
    lines_.fail(fmt::format("the structure has {} atoms, and the limit is {}", count, most_atoms));
  }
  return static_cast<std::size_t>(count);
}

double CellBuilder::number(std::string_view word, std::string_view meaning) const {
  const std::optional<double> value = text::parse_number(word);
  if (!value) {
    lines_.fail(fmt::format("{} is {}, which is not a number{}", meaning, text::excerpt(word),
                            text::parse_number(word, ',') ? "; write a decimal point" : ""));
  }
  return *value;
}

void CellBuilder::set_box(const std::array<Vector3, 3>& edges_A, const Vector3& corner_A,
                          std::optional<std::size_t> line) {
  const std::size_t place = line.value_or(lines_.line_number());
  corner_A_ = corner_A;
  for (std::size_t i = 0; i < 3; ++i) {
    const double length_A = std::sqrt(dot(edges_A[i], edges_A[i]));
    if (!(length_A >= shortest_edge_A && length_A <= longest_length_A)) {
      lines_.fail_at(
          place, fmt::format("edge {} of the box is {:g} Å long; it must be from {:g} to {:g} Å",
                             i + 1, length_A, shortest_edge_A, longest_length_A));
    }
    crystal_.box_A[i] = length_A;
    axes_[i] = {edges_A[i][0] / length_A, edges_A[i][1] / length_A, edges_A[i][2] / length_A};
    for (std::size_t j = 0; j < i; ++j) {
      const double cosine = std::clamp(dot(axes_[i], axes_[j]), -1.0, 1.0);
      if (std::abs(cosine) > largest_cosine) {
        lines_.fail_at(
            place,
            fmt::format(
                "the cell is triclinic: edges {} and {} meet at {:.7g}°; only orthorhombic boxes, "
                "with three right angles, can be simulated",
                j + 1, i + 1, std::acos(cosine) * 180 / std::numbers::pi));
      }
    }
  }
}

void CellBuilder::check_one_element(std::string_view species, std::string_view other) const {
  if (species != other && text::lower_case(species) != text::lower_case(other)) {
    lines_.fail(fmt::format(
        "the cell has more than one element, {} and {}; only a single element can be simulated",
        text::excerpt(species), text::excerpt(other)));
  }
}

void CellBuilder::add_atom(std::string_view species, const Vector3& position_A) {
  if (crystal_.positions_A.empty()) {
    species_ = species;
    if (is_element_label(species)) {
      crystal_.element = species;
    }
  }
  check_one_element(species_, species);
  Vector3 offset_A = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    offset_A[axis] = position_A[axis] - corner_A_[axis];
    if (!(std::abs(offset_A[axis]) <= longest_length_A)) {
      lines_.fail(fmt::format("the atom is {:g} Å from the box", std::abs(offset_A[axis])));
    }
  }
  crystal_.positions_A.push_back(
      {dot(offset_A, axes_[0]), dot(offset_A, axes_[1]), dot(offset_A, axes_[2])});
}

void CellBuilder::set_mass(double mass_amu) {
  if (mass_amu <= 0) {
    lines_.fail(fmt::format("the mass is {:g} amu; it must be above 0", mass_amu));
  }
  const double earlier_amu = crystal_.mass_amu.value_or(mass_amu);
  if (mass_amu != earlier_amu) {
    lines_.fail(fmt::format("the atoms have more than one mass, {} and {} amu; all must be alike",
                            earlier_amu, mass_amu));
  }
  crystal_.mass_amu = mass_amu;
}

}  // namespace zmelt::crystal
