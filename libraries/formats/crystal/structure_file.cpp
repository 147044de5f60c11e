#include "crystal/structure_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

constexpr double shortest_edge_A = 0.1;
constexpr double longest_length_A = 1e7;
constexpr std::size_t most_species = 100;

/// In degrees.
double angle_between(const Vector3& a, const Vector3& b) {
  const double cosine = std::inner_product(a.begin(), a.end(), b.begin(), 0.0) /
                        (std::hypot(a[0], a[1], a[2]) * std::hypot(b[0], b[1], b[2]));
  return std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi;
}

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

void CellBuilder::set_box(const Edges& edges_A, const Vector3& corner_A,
                          std::optional<std::size_t> line) {
  const std::size_t place = line.value_or(lines_.line_number());
  corner_A_ = corner_A;
  double product_A3 = 1;
  for (std::size_t i = 0; i < 3; ++i) {
    const double length_A = std::hypot(edges_A[i][0], edges_A[i][1], edges_A[i][2]);
    if (!(length_A >= shortest_edge_A && length_A <= longest_length_A)) {
      lines_.fail_at(
          place, fmt::format("edge {} of the box is {:g} Å long; it must be from {:g} to {:g} Å",
                             i + 1, length_A, shortest_edge_A, longest_length_A));
    }
    product_A3 *= length_A;
  }
  if (std::abs(signed_volume(edges_A)) < 1e-3 * product_A3) {
    lines_.fail_at(place, "the three edges of the box lie in one plane, or nearly so");
  }
  supercell_ = Supercell::of(edges_A);
  if (!supercell_) {
    lines_.fail_at(
        place,
        fmt::format("the cell is triclinic, with the angles {:.7g}°, {:.7g}° and {:.7g}°, and "
                    "no orthogonal supercell of up to {} copies exists; only boxes with "
                    "three right angles can be simulated",
                    angle_between(edges_A[1], edges_A[2]), angle_between(edges_A[0], edges_A[2]),
                    angle_between(edges_A[0], edges_A[1]), most_copies));
  }
  crystal_.box_A = supercell_->box_A();
  // Less than this comes from printing √3 with six decimals.
  if (const double skew = supercell_->skew_degrees(); skew > 1e-4) {
    crystal_.warnings.push_back(
        fmt::format("An angle of the structure's cell is {:.1g}° from a right one. That was "
                    "squared away, and the atoms moved with the cell.",
                    skew));
  }
}

std::size_t CellBuilder::place_of(const Species& species) {
  if (species.mass_amu && *species.mass_amu <= 0) {
    lines_.fail(fmt::format("the mass is {:g} amu; it must be above 0", *species.mass_amu));
  }
  const auto known = std::ranges::find_if(crystal_.species, [&](const Species& other) {
    return other.type_number == species.type_number &&
           (other.element == species.element ||
            text::lower_case(other.element) == text::lower_case(species.element));
  });
  if (known == crystal_.species.end()) {
    if (crystal_.species.size() == most_species) {
      lines_.fail(fmt::format("the cell has more than {} kinds of atom", most_species));
    }
    crystal_.species.push_back(species);
    return crystal_.species.size() - 1;
  }
  if (known->mass_amu != species.mass_amu) {
    lines_.fail(fmt::format("the atoms of {} have more than one mass, {} and {} amu",
                            known->in_words(), known->mass_amu.value_or(0),
                            species.mass_amu.value_or(0)));
  }
  if (known->charge_e != species.charge_e) {
    known->charge_e = missing;
  }
  return static_cast<std::size_t>(known - crystal_.species.begin());
}

void CellBuilder::add_atom(const Species& species, const Vector3& position_A) {
  const std::size_t place = place_of(species);
  const Supercell& supercell = supercell_.value();
  if (crystal_.positions_A.size() + supercell.shifts_A().size() > most_atoms) {
    lines_.fail(fmt::format("the orthogonal supercell passes the limit of {} atoms", most_atoms));
  }
  for (const Vector3& shift_A : supercell.shifts_A()) {
    Vector3 offset_A = {};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      offset_A[axis] = position_A[axis] - corner_A_[axis] + shift_A[axis];
      if (!(std::abs(offset_A[axis]) <= longest_length_A)) {
        lines_.fail(fmt::format("the atom is {:g} Å from the box", std::abs(offset_A[axis])));
      }
    }
    crystal_.positions_A.push_back(supercell.turned(offset_A));
    crystal_.species_of_atom.push_back(place);
  }
}

Crystal CellBuilder::finish() {
  for (Species& species : crystal_.species) {
    species.element = is_element_label(species.element) ? species.element : "";
  }
  return std::move(crystal_);
}

}  // namespace zmelt::crystal
