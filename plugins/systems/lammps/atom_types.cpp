#include "atom_types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

using crystal::Species;

/// In any letter case; the number of names if it is not among them.
std::size_t place_of(const std::vector<std::string>& names, const std::string& name) {
  return static_cast<std::size_t>(
      std::ranges::find(names, text::lower_case(name), text::lower_case) - names.begin());
}

/// The name of each species. Two types of one element, as a data file may have, are told apart as
/// "O" and "O_3". A species without a name gets none.
std::vector<std::string> distinct_names(const std::vector<Species>& all) {
  std::vector<std::string> names;
  for (const Species& species : all) {
    const bool is_repeated =
        !species.element.empty() && std::ranges::any_of(all, [&](const Species& other) {
          return other.type_number < species.type_number &&
                 text::lower_case(other.element) == text::lower_case(species.element);
        });
    names.push_back(is_repeated ? fmt::format("{}_{}", species.element, species.type_number)
                                : species.element);
  }
  return names;
}

/// The place of a species that only its position in the file identifies.
std::size_t place_in_file(const std::vector<Species>& all, std::size_t species) {
  return all[species].type_number > 0 ? all[species].type_number - 1 : species;
}

/// A file that numbers its types keeps their order, which is what its potential was written for.
std::vector<std::string> default_elements(const std::vector<Species>& all, const Settings& system) {
  const std::vector<std::string> names = distinct_names(all);
  std::vector<std::string> elements(all.size());
  for (std::size_t species = 0; species < all.size(); ++species) {
    const std::size_t place = place_in_file(all, species);
    if (place >= all.size() || !elements[place].empty()) {
      system.fail("",
                  "the key \"elements\" is needed, since the structure's atom types are not "
                  "numbered 1, 2, 3 and so on; name each type, also those without atoms");
    }
    elements[place] = !names[species].empty() ? names[species]
                      : all.size() == 1       ? "X"
                                              : fmt::format("X{}", place + 1);
  }
  return elements;
}

std::vector<std::string> given_elements(const Settings& system) {
  std::vector<std::string> elements = system.texts("elements");
  for (std::size_t place = 0; place < elements.size(); ++place) {
    if (!crystal::is_element_label(elements[place])) {
      system.fail("elements", text::excerpt(elements[place]) + " is not a symbol such as \"Cu\"");
    }
    if (place_of(elements, elements[place]) != place) {
      system.fail("elements",
                  fmt::format("\"{0}\" is repeated; call a second type of it \"{0}_{1}\"",
                              elements[place], place + 1));
    }
  }
  return elements;
}

/// For each element, the number that a setting such as "charges_e" gives it, if any.
std::vector<std::optional<double>> numbers_by_element(const Settings& system, const char* key,
                                                      const std::vector<std::string>& elements) {
  std::vector<std::optional<double>> numbers(elements.size());
  if (!system.has(key)) {
    return numbers;
  }
  for (const auto& [name, number] : system.value().at(key).object()) {
    const std::size_t place = place_of(elements, name);
    if (place == elements.size() || numbers[place]) {
      system.fail(key, fmt::format("{} is repeated, or is none of the elements: {}",
                                   text::excerpt(name), fmt::join(elements, ", ")));
    }
    numbers[place] = number.number();
  }
  return numbers;
}

}  // namespace

TypedCell assign_types(const crystal::Crystal& crystal, const Settings& system) {
  const std::vector<std::string> elements =
      system.has("elements") ? given_elements(system) : default_elements(crystal.species, system);
  const std::vector<std::string> names = distinct_names(crystal.species);
  std::vector<const Species*> species_of_type(elements.size());
  std::vector<std::size_t> type_of_species;
  for (std::size_t species = 0; species < names.size(); ++species) {
    const std::size_t type = names[species].empty() ? place_in_file(crystal.species, species)
                                                    : place_of(elements, names[species]);
    if (type >= elements.size() || species_of_type[type] != nullptr) {
      system.fail("elements",
                  fmt::format("the cell has atoms of {}, and this list has no entry for them",
                              names[species].empty() ? crystal.species[species].in_words()
                                                     : names[species]));
    }
    species_of_type[type] = &crystal.species[species];
    type_of_species.push_back(type);
  }

  TypedCell typed{{}, {crystal.box_A, elements[type_of_species[0]], crystal.positions_A, {}}};
  const auto masses_amu = numbers_by_element(system, "masses_amu", elements);
  const auto charges_e = numbers_by_element(system, "charges_e", elements);
  for (std::size_t type = 0; type < elements.size(); ++type) {
    const std::string& element = elements[type];
    const Species in_file = species_of_type[type] == nullptr ? Species() : *species_of_type[type];
    const double standard_amu =
        crystal::standard_mass_amu(crystal::atomic_number_in(element)).value_or(missing);
    const double mass_amu = masses_amu[type].value_or(in_file.mass_amu.value_or(standard_amu));
    if (system.has("charges_e") && !charges_e[type]) {
      system.fail("charges_e", fmt::format("{} has no charge; give 0 if it has none", element));
    }
    if (!charges_e[type] && std::isnan(in_file.charge_e)) {
      system.fail("structure", fmt::format("the atoms of {} have different charges; give one for "
                                           "each element in \"charges_e\"",
                                           element));
    }
    typed.types.push_back({element, mass_amu, charges_e[type].value_or(in_file.charge_e),
                           masses_amu[type].has_value(), in_file.mass_amu});
  }
  if (names.size() > 1) {
    for (const std::size_t species : crystal.species_of_atom) {
      typed.cell.elements.push_back(elements[type_of_species[species]]);
    }
  }
  return typed;
}

}  // namespace zmelt::lammps
