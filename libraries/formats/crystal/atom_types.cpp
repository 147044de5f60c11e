#include "crystal/atom_types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

using Names = std::vector<std::string>;

/// In any letter case; the number of names if it is not among them.
std::size_t place_of(const Names& names, const std::string& name) {
  return static_cast<std::size_t>(
      std::ranges::find(names, text::lower_case(name), text::lower_case) - names.begin());
}

/// The label of each species. Two types of one element, as a data file may have, are told apart as
/// "O" and "O_3". A species without a label gets none.
Names distinct_labels(const std::vector<Species>& all) {
  Names labels;
  for (const Species& species : all) {
    const bool is_repeated =
        !species.element.empty() && std::ranges::any_of(all, [&](const Species& other) {
          return other.type_number < species.type_number &&
                 text::lower_case(other.element) == text::lower_case(species.element);
        });
    labels.push_back(is_repeated ? fmt::format("{}_{}", species.element, species.type_number)
                                 : species.element);
  }
  return labels;
}

/// The number that ends a label such as "Type_0", which names no element.
std::optional<std::int64_t> number_in_label(const Species& species) {
  const std::string& label = species.element;
  return atomic_number_in(label) != 0
             ? std::nullopt
             : text::parse_integer(label.substr(label.find_last_not_of("0123456789") + 1));
}

Names given_elements(const Settings& system) {
  Names elements = system.texts("elements");
  for (std::size_t place = 0; place < elements.size(); ++place) {
    if (!is_element_label(elements[place])) {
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

/// The type of each species. One that "elements" lists has its place there. Any other keeps the
/// place that its file gives it: by its number, by the order of labels such as "Type_0", or by
/// first appearance.
std::vector<std::size_t> types_of_species(const std::vector<Species>& all, const Names& labels,
                                          const Names& given, const Settings& system) {
  const std::size_t count = given.empty() ? all.size() : given.size();
  const bool labels_are_numbered =
      all.size() == count && std::ranges::all_of(all, [](const Species& each) {
        return each.type_number == 0 && number_in_label(each);
      });
  std::vector<std::size_t> types;
  for (std::size_t species = 0; species < all.size(); ++species) {
    const Species& own = all[species];
    std::size_t type = place_of(given, labels[species]);
    if (type == given.size() && labels_are_numbered) {
      type = static_cast<std::size_t>(std::ranges::count_if(all, [&](const Species& other) {
        return number_in_label(other) < number_in_label(own);
      }));
    } else if (given.empty() || own.element.empty() ||
               (type == given.size() && atomic_number_in(own.element) == 0 &&
                (own.type_number > 0 || count == 1))) {
      type = own.type_number > 0 ? own.type_number - 1 : species;
    }
    if (type >= count || std::ranges::count(types, type) > 0) {
      if (given.empty()) {
        system.fail("",
                    "the key \"elements\" is needed, since the structure's atom types are not "
                    "numbered 1, 2, 3 and so on; name each type, also those without atoms");
      }
      system.fail("elements",
                  fmt::format("the cell has atoms of {}, and this list has no entry for them",
                              own.element.empty() ? own.in_words() : labels[species]));
    }
    types.push_back(type);
  }
  return types;
}

void take_claim(const ElementClaim& claim, AtomType& type, const Settings& system) {
  if (claim.atomic_number == 0) {
    return;
  }
  if (type.atomic_number != 0 && type.atomic_number != claim.atomic_number) {
    system.fail(
        claim.key,
        fmt::format("it needs {} as atom type {}, but that is {}{}; {}",
                    symbol_of(claim.atomic_number), claim.type + 1, symbol_of(type.atomic_number),
                    type.element == symbol_of(type.atomic_number) ? "" : ", called " + type.element,
                    claim.remedy));
  }
  type.atomic_number = claim.atomic_number;
}

/// The element of the structure's mass, unless that is about as near to the one it is taken for.
int element_of_mass(const AtomType& type) {
  const double mass_amu = type.in_structure ? type.in_structure->mass_amu.value_or(0) : 0;
  const int nearest = atomic_number_with_mass(mass_amu);
  const auto error = [&](int number) {
    return std::abs(standard_mass_amu(number).value_or(0) - mass_amu);
  };
  return error(type.atomic_number) < 5 * error(nearest) ? 0 : nearest;
}

int element_of_title(const AtomType& type) {
  return type.in_structure ? type.in_structure->atomic_number_in_title : 0;
}

int hinted_element(const AtomType& type) {
  return element_of_title(type) != 0 ? element_of_title(type) : element_of_mass(type);
}

void check_hints(TypedCell& typed, const Settings& system) {
  const auto given_masses = numbers_by_type(system, "masses_amu", typed.types);
  for (std::size_t place = 0; place < typed.types.size(); ++place) {
    const AtomType& type = typed.types[place];
    // A mass that is only odd, or that the pipeline replaces, is left to `doubt_about_mass`.
    for (const auto& [source, hinted] :
         {std::pair<std::string_view, int>("title", element_of_title(type)),
          {"mass", given_masses[place] ? 0 : element_of_mass(type)}}) {
      if (hinted == 0 || hinted == type.atomic_number) {
        continue;
      }
      const std::string clash =
          fmt::format("type {} is taken for {}, but the structure's {} says {}", place + 1,
                      symbol_of(type.atomic_number), source, symbol_of(hinted));
      if (std::ranges::count(typed.types, hinted, &AtomType::atomic_number) > 0) {
        system.fail("structure",
                    fmt::format("atom {}; name the types in the file's order, or correct the {}",
                                clash, source));
      }
      if (source == "title") {
        typed.warnings.push_back(fmt::format("Atom {}.", clash));
      }
    }
  }
}

}  // namespace

std::vector<Setting> type_settings() {
  return {setting::list(setting::text("elements",
                                      "The element of each atom type. By default in the order of a "
                                      "data file's types, or else of first appearance."))
              .sized(1, 100)
              .optional(),
          setting::map(
              setting::number(
                  "masses_amu",
                  "By element. By default from the potential, the structure or the periodic table.")
                  .in("amu")
                  .above(0))
              .optional()};
}

TypedCell assign_types(const Crystal& crystal, const Settings& system,
                       const ClaimsFor& claims_for) {
  const Names given = system.has("elements") ? given_elements(system) : Names();
  const Names labels = distinct_labels(crystal.species);
  const std::vector<std::size_t> type_of_species =
      types_of_species(crystal.species, labels, given, system);
  TypedCell typed{std::vector<AtomType>(std::max(given.size(), labels.size())),
                  {crystal.box_A, "", crystal.positions_A, {}}};
  std::vector<AtomType>& types = typed.types;
  for (std::size_t species = 0; species < labels.size(); ++species) {
    types[type_of_species[species]] = {labels[species], 0, crystal.species[species]};
  }
  for (std::size_t place = 0; place < types.size(); ++place) {
    AtomType& type = types[place];
    type.element = given.empty() ? type.element : given[place];
    type.atomic_number = atomic_number_in(type.element);
    if (type.element.empty()) {
      type.element = types.size() == 1 ? "X" : fmt::format("X{}", place + 1);
    }
  }
  for (const ElementClaim& claim : claims_for(types.size())) {
    take_claim(claim, types.at(claim.type), system);
  }
  for (AtomType& type : types) {
    type.atomic_number = type.atomic_number != 0 ? type.atomic_number : hinted_element(type);
  }
  check_hints(typed, system);

  // A lattice's label is otherwise no part of the physics.
  if (system.has("lattice") && types.size() > 1) {
    const auto number = static_cast<double>(type_of_species[0] + 1);
    system.note_choice("atom_type", number, number);
  }

  typed.cell.element = types[type_of_species[0]].element;
  if (labels.size() > 1) {
    for (const std::size_t species : crystal.species_of_atom) {
      typed.cell.elements.push_back(types[type_of_species[species]].element);
    }
  }
  return typed;
}

std::vector<std::optional<double>> numbers_by_type(const Settings& system, const char* key,
                                                   std::span<const AtomType> types) {
  std::vector<std::optional<double>> numbers(types.size());
  if (!system.has(key)) {
    return numbers;
  }
  Names elements(types.size());
  Names symbols(types.size());
  std::ranges::transform(types, elements.begin(), &AtomType::element);
  std::ranges::transform(types, symbols.begin(),
                         [](const AtomType& type) { return symbol_of(type.atomic_number); });
  for (const auto& [name, number] : system.value().at(key).object()) {
    const std::size_t place = place_of(
        place_of(elements, name) < types.size() || std::ranges::count(symbols, name) != 1 ? elements
                                                                                          : symbols,
        name);
    if (name.empty() || place == types.size() || numbers[place]) {
      system.fail(key, fmt::format("{} is repeated, or is none of the elements: {}",
                                   text::excerpt(name), fmt::join(elements, ", ")));
    }
    numbers[place] = number.number();
  }
  return numbers;
}

std::string evident_element(const Species& species) {
  const int hinted = hinted_element({"", 0, species});
  return atomic_number_in(species.element) != 0 || hinted == 0 ? species.element
                                                               : symbol_of(hinted);
}

}  // namespace zmelt::crystal
