#include "cli/melt_system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/lattice_search.hpp"
#include "cli/melt_potential.hpp"
#include "crystal/atom_types.hpp"
#include "crystal/elements.hpp"
#include "crystal/lattices.hpp"
#include "crystal/structure_file.hpp"
#include "runtime/plugins/names.hpp"
#include "text/fields.hpp"

namespace zmelt::cli {
namespace {

using potential_files::EamElement;

EamElement& choose_element(const MeltArguments& arguments, potential_files::EamFile& file) {
  std::vector<std::string> names;
  for (EamElement& element : file.elements) {
    if (arguments.element
            ? element.name.empty() || runtime::same_name(element.name, *arguments.element)
            : file.elements.size() == 1) {
      return element;
    }
    names.push_back(text::excerpt(element.name));
  }
  if (arguments.element) {
    throw InputError(fmt::format("{}: the file has no {}; it has {}", arguments.origin(),
                                 text::excerpt(*arguments.element), fmt::join(names, ", ")));
  }
  throw InputError(fmt::format(
      "{}: the file has {}; give their crystal with --structure FILE, or choose one with --element",
      arguments.origin(), fmt::join(names, ", ")));
}

Value lattice_of(const MeltArguments& arguments, const EamElement& element) {
  const auto lack = [&](const char* what, const char* flag) {
    return InputError(fmt::format("{}: the {} does not give {}; add {}", arguments.origin(),
                                  arguments.pair_style ? "style" : "file", what, flag));
  };
  const bool has_type = std::ranges::count(crystal::lattice_types(), element.lattice) > 0;
  if (!arguments.lattice && !has_type) {
    throw lack("a lattice that zmelt knows", "--lattice fcc, bcc, hcp, sc or diamond");
  }
  if (!arguments.lattice_constant_A &&
      !(element.lattice_constant_A > 1 && element.lattice_constant_A < 100)) {
    throw lack("a lattice constant", "a rough --lattice-constant-A");
  }
  if (!arguments.mass_amu && !(element.mass_amu > 0)) {
    throw lack("a mass", "--mass-amu");
  }
  const std::string type = arguments.lattice.value_or(element.lattice);
  // Another lattice than the file's starts with the same volume.
  const double ratio = has_type ? std::cbrt(crystal::lattice_cell(element.lattice).volume() /
                                            crystal::lattice_cell(type).volume())
                                : 1;
  return Value::Object{
      {"type", type},
      {"constant_A", arguments.lattice_constant_A.value_or(
                         std::round(1e4 * ratio * element.lattice_constant_A) / 1e4)},
      {"cells", Value::List{4, 4, 4}}};
}

Atoms add_lattice(const MeltArguments& arguments, potential_files::EamFile& file,
                  MeltSystem& system) {
  const EamElement& element = choose_element(arguments, file);
  const std::string symbol = crystal::symbol_of(
      element.name.empty() ? file.atomic_number : crystal::atomic_number_in(element.name));
  Value& lattice = system.settings["lattice"] = lattice_of(arguments, element);
  const std::string type = lattice.at("type").text();
  if (!symbol.empty()) {
    lattice["element"] = symbol;
  }
  if (system.method != "coexistence" && !arguments.lattice) {
    system.other_lattices = {"fcc", "bcc", "hcp"};
    if (diamond_constants_A().contains(symbol)) {
      system.other_lattices.emplace_back("diamond");
    }
    system.crystal = symbol.empty() ? "the crystal" : symbol;
  } else {
    system.crystal = symbol.empty() ? fmt::format("the {} crystal", type) : type + " " + symbol;
  }
  system.folder_suffix += (file.elements.size() > 1 || arguments.pair_style ? "-" + symbol : "") +
                          (arguments.lattice ? "-" + type : "");
  if (!arguments.lattice && system.other_lattices.empty()) {
    system.note += fmt::format(
        "The crystal is taken to be {}. That is only a hint, and the element may melt from "
        "another; --method both compares them.\n",
        type);
  }
  return {{element.name.empty() ? arguments.element.value_or("") : element.name},
          arguments.mass_amu.value_or(element.mass_amu)};
}

/// The elements of the structure's atom types: those of --element, or else what its file shows.
std::vector<std::string> elements_of_structure(const MeltArguments& arguments) {
  text::LineReader lines(arguments.structure_files[0]);
  std::vector<crystal::Species> species = crystal::read_structure(lines).species;
  std::vector<std::string> elements;
  if (arguments.element) {
    std::string list = *arguments.element;
    std::ranges::replace(list, ',', ' ');
    for (const std::string_view word : text::split_words(list)) {
      elements.emplace_back(word);
    }
    if (elements.size() < species.size()) {
      throw InputError(fmt::format(
          "{}: the file has {} types of atom, and --element must name each, as in --element Si,O",
          lines.name(), species.size()));
    }
    return elements;
  }
  std::ranges::stable_sort(species, {}, &crystal::Species::type_number);
  std::ranges::transform(species, std::back_inserter(elements), crystal::evident_element);
  return elements;
}

Atoms add_structure(const MeltArguments& arguments, const potential_files::EamFile& file,
                    MeltSystem& system) {
  const std::filesystem::path path = arguments.structure_files[0];
  const std::vector<std::string> elements = elements_of_structure(arguments);
  system.settings["structure"] = std::filesystem::absolute(path).string();
  if (arguments.element) {
    system.settings["elements"] = Value::List(elements.begin(), elements.end());
  }
  system.crystal = path.filename();
  system.folder_suffix += "-" + path.stem().string();

  std::vector<std::string> offered(file.elements.size());
  std::ranges::transform(file.elements, offered.begin(), &EamElement::name);
  Atoms atoms;
  // With a pair style, the system matches the atoms to the user's own pair_coeff.
  if (arguments.pair_style) {
    return atoms;
  }
  for (const std::string& element : elements) {
    const std::optional<std::size_t> place =
        offered.size() == 1 && elements.size() == 1 ? 0 : crystal::find_element(offered, element);
    if (!place) {
      throw InputError(
          crystal::atomic_number_in(element) == 0
              ? fmt::format("{}: the file does not show which elements its atoms are; name each "
                            "type with --element, as in --element Si,O",
                            path.string())
              : fmt::format("{}: the structure has {}, but {} is not for that element{}",
                            path.string(), element, arguments.origin(),
                            offered[0].empty() ? "" : "; it has " + crystal::listed(offered)));
    }
    atoms.names.push_back(offered[*place]);
  }
  return atoms;
}

/// Gives the chosen element the lattice that the arguments leave open.
void find_lattice(const runtime::Catalog& catalog, const MeltArguments& arguments,
                  const MeltPotential& potential, EamElement& element) {
  Value system = Value::Object{{"plugin", "molecular-dynamics"},
                               {"lattice", Value::Object{{"element", element.name}}}};
  potential.add_to(system, arguments, {{element.name}, arguments.mass_amu}, false);
  const auto found = find_resting_lattice(
      catalog, system,
      arguments.lattice ? std::vector{*arguments.lattice}
                        : std::vector<std::string>{"fcc", "bcc", "hcp", "diamond"},
      potential.reach_A, arguments.origin());
  if (!found) {
    throw InputError(
        fmt::format("{}: no lattice of {} that was tried has a lowest energy; add --lattice and "
                    "--lattice-constant-A, or --structure",
                    arguments.origin(), text::excerpt(element.name)));
  }
  element.lattice = found->type;
  element.lattice_constant_A = std::round(1000 * found->constant_A) / 1000;
}

}  // namespace

MeltSystem melt_system(const runtime::Catalog& catalog, const MeltArguments& arguments,
                       bool prefers_lammps) {
  MeltPotential potential = melt_potential(arguments);
  const std::string method =
      arguments.method.value_or(potential.is_costly() ? "free-energy" : "both");
  MeltSystem system{Value::Object{{"plugin", "molecular-dynamics"}},
                    potential.name,
                    "",
                    "",
                    potential.steps_in_thermal_time(),
                    potential.is_costly() || arguments.has_structure(),
                    method,
                    arguments.fits_eam.value_or(potential.is_costly() && potential.plugin.empty() &&
                                                method != "coexistence")};
  system.note = potential.note;
  if (potential.is_costly() && !arguments.has_structure() && !arguments.lattice_constant_A) {
    find_lattice(catalog, arguments, potential, choose_element(arguments, potential.described));
  }
  const Atoms atoms = arguments.has_structure()
                          ? add_structure(arguments, potential.described, system)
                          : add_lattice(arguments, potential.described, system);
  potential.add_to(system.settings, arguments, atoms, prefers_lammps);
  return system;
}

}  // namespace zmelt::cli
