#include "match_elements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "crystal/atom_types.hpp"
#include "crystal/elements.hpp"
#include "text/fields.hpp"

namespace zmelt {
namespace {

using crystal::AtomType;

/// `offered` is empty for a potential that suits any one element.
std::size_t place_in_potential(const AtomType& type, std::span<const AtomType> with_atoms,
                               std::span<const std::string> offered, const Settings& system) {
  for (const std::string& name : {type.element, crystal::symbol_of(type.atomic_number)}) {
    if (const auto place = crystal::find_element(offered, name)) {
      return *place;
    }
  }
  if (offered.size() <= 1 && with_atoms.size() == 1 &&
      (offered.empty() || type.atomic_number == 0 || crystal::atomic_number_in(offered[0]) == 0)) {
    return 0;
  }
  if (type.atomic_number == 0) {
    system.fail(
        "", fmt::format("nothing shows the element of {}; {}. {}",
                        with_atoms.size() == 1 ? "the atoms" : type.in_structure.value().in_words(),
                        system.has("lattice") ? R"(give the lattice an "element")"
                                              : R"(name each type of atom in "elements")",
                        offered.empty() ? R"(Different ones need the potential "by-pair")"
                                        : "The potential has " + crystal::listed(offered)));
  }
  if (!offered.empty()) {
    system.fail("potential",
                fmt::format("it is for {}, but the cell has atoms of {}; choose "
                            "another potential, or name the atoms as it does",
                            crystal::listed(offered), crystal::symbol_of(type.atomic_number)));
  }
  if (type.atomic_number != with_atoms[0].atomic_number) {
    system.fail("potential",
                fmt::format("it treats all atoms alike, but the cell has both {} and {}; give each "
                            "pair its own with the potential \"by-pair\"",
                            with_atoms[0].element, type.element));
  }
  return 0;
}

/// The pipeline's comes first, then the potential's, the structure's and the periodic table's.
double choose_mass(const AtomType& type, std::optional<double> given_amu,
                   std::optional<double> of_potential, const Settings& system) {
  for (const std::optional<double>& mass_amu :
       {given_amu, of_potential, type.in_structure.value().mass_amu,
        crystal::standard_mass_amu(type.atomic_number)}) {
    if (mass_amu) {
      return *mass_amu;
    }
  }
  system.fail("", fmt::format("no file states the mass of {}; give \"mass_amu\", or \"masses_amu\" "
                              "for several elements",
                              type.element));
}

}  // namespace

MatchedElements match_elements(crystal::Crystal crystal, const Potential& potential,
                               const Settings& system) {
  // Without "elements", nothing here goes by a data file's numbers, so they may have gaps.
  if (const std::vector<crystal::Species> all = crystal.species; !system.has("elements")) {
    for (crystal::Species& species : crystal.species) {
      species.type_number =
          static_cast<std::size_t>(std::ranges::count_if(all, [&](const crystal::Species& other) {
            return other.type_number > 0 && other.type_number <= species.type_number;
          }));
    }
  }
  const std::vector<std::string> offered = potential.elements();
  crystal::TypedCell typed = crystal::assign_types(crystal, system, [&](std::size_t types) {
    std::vector<crystal::ElementClaim> claims;
    if (types == 1 && offered.size() == 1) {
      claims.push_back({0, crystal::atomic_number_in(offered[0]), "potential",
                        "choose another potential, or relabel the atoms"});
    }
    return claims;
  });
  std::vector<AtomType> types;
  std::vector<std::optional<double>> given_amu;
  const auto by_type_amu = crystal::numbers_by_type(system, "masses_amu", typed.types);
  for (std::size_t type = 0; type < typed.types.size(); ++type) {
    if (typed.types[type].in_structure) {
      types.push_back(typed.types[type]);
      given_amu.push_back(by_type_amu[type]);
    }
  }
  if (system.has("mass_amu")) {
    if (types.size() > 1 || system.has("masses_amu")) {
      system.fail("mass_amu", "it is for a cell of one element, in place of \"masses_amu\"");
    }
    given_amu[0] = system.number("mass_amu");
  }

  MatchedElements matched{{}, {}, {}, std::move(typed.cell), std::move(typed.warnings)};
  for (std::size_t i = 0; i < types.size(); ++i) {
    const std::size_t place = place_in_potential(types[i], types, offered, system);
    const std::optional<double> of_potential = potential.between(place, place).mass_amu();
    const std::optional<double> of_structure = types[i].in_structure.value().mass_amu;
    const double mass_amu = choose_mass(types[i], given_amu[i], of_potential, system);
    matched.places.push_back(place);
    matched.atomic_numbers.push_back(types[i].atomic_number);
    matched.elements.push_back({types[i].element, mass_amu});
    if (const auto doubt = crystal::doubt_about_mass(
            types[i].atomic_number == 0 ? types[i].element
                                        : crystal::symbol_of(types[i].atomic_number),
            mass_amu, of_potential, of_structure)) {
      matched.warnings.push_back(*doubt);
    }
    // Stores of format 1 and 2 took the structure's mass first.
    if (types.size() == 1 && (of_potential || of_structure || !given_amu[i])) {
      system.note_choice("mass_amu", mass_amu, of_structure.value_or(of_potential.value_or(0)));
    }
  }
  // A lattice's label is otherwise no part of the physics.
  if (offered.size() > 1 && system.has("lattice") && !system.has("elements")) {
    system.note_choice("elements", Value::List{offered[matched.places[0]]}, Value());
  }
  return matched;
}

}  // namespace zmelt
