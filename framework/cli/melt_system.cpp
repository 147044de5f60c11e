#include "cli/melt_system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cli/lattice_search.hpp"
#include "crystal/atom_types.hpp"
#include "crystal/elements.hpp"
#include "crystal/lattices.hpp"
#include "crystal/structure_file.hpp"
#include "potential_files/eam_file.hpp"
#include "potential_files/nep_file.hpp"
#include "potential_files/potential_file.hpp"
#include "runtime/plugins/names.hpp"
#include "text/fields.hpp"

namespace zmelt::cli {
namespace {

using potential_files::EamElement;

/// A bare name that is not in the current folder is looked for where LAMMPS keeps its files.
std::filesystem::path find_potential(const std::filesystem::path& given) {
  std::vector<std::string> tried = {given};
  for (const std::string& folder :
       given.has_parent_path() ? std::vector<std::string>() : potential_files::lammps_folders()) {
    tried.push_back(folder / given);
  }
  for (const std::string& candidate : tried) {
    if (std::error_code unreadable; std::filesystem::is_regular_file(candidate, unreadable)) {
      return candidate;
    }
  }
  throw InputError(fmt::format("{}: there is no such file; looked for {}", given.string(),
                               fmt::join(tried, ", ")));
}

/// For a file that names only its elements. They get their standard masses.
potential_files::EamFile describe_elements(const std::vector<std::string>& names) {
  potential_files::EamFile file;
  for (const std::string& name : names) {
    EamElement& element = file.elements.emplace_back();
    element.name = name;
    element.mass_amu = crystal::standard_mass_amu(crystal::atomic_number_in(name)).value_or(0);
  }
  return file;
}

/// The elements that are known to have the diamond structure.
std::map<std::string, double> diamond_constants_A() {
  return {{"C", 3.567}, {"Si", 5.431}, {"Ge", 5.658}, {"Sn", 6.489}};
}

/// Its elements get that structure, if they have it.
potential_files::EamFile describe_three_body(text::LineReader& lines) {
  const std::map<std::string, double> constants_A = diamond_constants_A();
  potential_files::EamFile file = describe_elements(potential_files::three_body_elements(lines));
  for (EamElement& element : file.elements) {
    if (const auto known =
            constants_A.find(crystal::symbol_of(crystal::atomic_number_in(element.name)));
        known != constants_A.end()) {
      element.lattice = "diamond";
      element.lattice_constant_A = known->second;
    }
  }
  return file;
}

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
    throw InputError(fmt::format("{}: the file has no {}; it has {}", arguments.potential_file,
                                 text::excerpt(*arguments.element), fmt::join(names, ", ")));
  }
  throw InputError(fmt::format(
      "{}: the file has {}; give their crystal with --structure FILE, or choose one with --element",
      arguments.potential_file, fmt::join(names, ", ")));
}

Value lattice_of(const MeltArguments& arguments, const EamElement& element) {
  const auto lack = [&](const char* what, const char* flag) {
    return InputError(
        fmt::format("{}: the file does not give {}; add {}", arguments.potential_file, what, flag));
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

/// What the potential's plugin or style is told of the crystal's atoms.
struct Atoms {
  /// Of each atom type, as the potential's file calls it.
  std::vector<std::string> names;
  /// Only for a lattice.
  std::optional<double> mass_amu = {};
};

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
  system.folder_name +=
      (file.elements.size() > 1 ? "-" + symbol : "") + (arguments.lattice ? "-" + type : "");
  if (!arguments.lattice && system.other_lattices.empty()) {
    system.note = fmt::format(
        "The crystal is taken to be {}. That is only a hint, and the element may melt from "
        "another; --method both compares them.",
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
  system.folder_name += "-" + path.stem().string();

  std::vector<std::string> offered(file.elements.size());
  std::ranges::transform(file.elements, offered.begin(), &EamElement::name);
  Atoms atoms;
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
                            path.string(), element, arguments.potential_file,
                            offered[0].empty() ? "" : "; it has " + crystal::listed(offered)));
    }
    atoms.names.push_back(offered[*place]);
  }
  return atoms;
}

void add_built_in(const MeltArguments& arguments, const char* plugin,
                  const std::filesystem::path& file, const Atoms& atoms, Value& system) {
  if (arguments.mass_amu) {
    system["mass_amu"] = *arguments.mass_amu;
  }
  system["potential"] = Value::Object{{"plugin", plugin}, {"file", file.string()}};
  if (arguments.element && !arguments.has_structure()) {
    (plugin == std::string_view("eam") ? system["potential"] : system["lattice"])["element"] =
        atoms.names[0];
  }
  system["integrator"] = Value::Object{{"plugin", "beeman"}, {"timestep_fs", 1}};
}

void add_lammps(const std::string& style, const std::filesystem::path& file, const Atoms& atoms,
                Value& system) {
  if (atoms.mass_amu) {
    const Value* symbol = system.at("lattice").find("element");
    system["masses_amu"] =
        Value::Object{{symbol == nullptr ? "X" : symbol->text(), *atoms.mass_amu}};
  }
  system["pair_style"] = style;
  system["pair_coeff"] =
      Value::List{fmt::format("* * {} {}", file.filename().string(), fmt::join(atoms.names, " "))};
  if (file.has_parent_path()) {
    system["potential_folder"] = file.parent_path().string();
  }
  system["timestep_fs"] = 1;
}

/// Gives the chosen element of a NEP file the lattice that the arguments leave open.
void find_lattice(const runtime::Catalog& catalog, const MeltArguments& arguments,
                  const std::filesystem::path& file, double cutoff_A, EamElement& element) {
  Value system = Value::Object{{"plugin", "molecular-dynamics"},
                               {"lattice", Value::Object{{"element", element.name}}}};
  add_built_in(arguments, "nep", file, {{element.name}}, system);
  const auto found = find_resting_lattice(
      catalog, system,
      arguments.lattice ? std::vector{*arguments.lattice}
                        : std::vector<std::string>{"fcc", "bcc", "hcp", "diamond"},
      cutoff_A, arguments.potential_file);
  if (!found) {
    throw InputError(
        fmt::format("{}: no lattice of {} that was tried has a lowest energy; add --lattice and "
                    "--lattice-constant-A, or --structure",
                    arguments.potential_file, text::excerpt(element.name)));
  }
  element.lattice = found->type;
  element.lattice_constant_A = std::round(1000 * found->constant_A) / 1000;
}

}  // namespace

MeltSystem melt_system(const runtime::Catalog& catalog, const MeltArguments& arguments,
                       bool prefers_lammps) {
  const std::filesystem::path path = find_potential(arguments.potential_file);
  // A file from LAMMPS's folders keeps its bare name, so that the pipeline works on other machines.
  const std::filesystem::path named =
      path == arguments.potential_file ? std::filesystem::absolute(path) : path.filename();
  const std::string name = path.filename();
  text::LineReader lines(path);
  const bool is_nep = potential_files::is_nep_file(lines);
  const std::string style = is_nep ? "" : potential_files::three_body_style(name);
  // These give 4 fs for copper and 2 fs for Si.sw. Tersoff's abrupt cutoff needs a shorter step.
  const double steps_in_thermal_time = style.empty() ? 140 : style == "sw" ? 200 : 400;
  MeltSystem system{Value::Object{{"plugin", "molecular-dynamics"}},
                    "",
                    name.substr(0, name.find('.', 1)),
                    steps_in_thermal_time,
                    is_nep || arguments.has_structure(),
                    arguments.method.value_or(is_nep ? "free-energy" : "both")};

  potential_files::EamFile file;
  if (is_nep) {
    const potential_files::NepFile nep = potential_files::read_nep_file(lines);
    file = describe_elements(nep.elements);
    if (!arguments.has_structure() && !arguments.lattice_constant_A) {
      find_lattice(catalog, arguments, named, std::ranges::max(nep.radial.cutoffs_A),
                   choose_element(arguments, file));
    }
  } else {
    file = style.empty() ? potential_files::read_eam_file(lines) : describe_three_body(lines);
  }
  const Atoms atoms = arguments.has_structure() ? add_structure(arguments, file, system)
                                                : add_lattice(arguments, file, system);
  if (style.empty() || (style == "sw" && !prefers_lammps &&
                        std::ranges::all_of(atoms.names, crystal::is_element_label))) {
    add_built_in(arguments,
                 is_nep          ? "nep"
                 : style.empty() ? "eam"
                                 : "stillinger-weber",
                 named, atoms, system.settings);
  } else {
    system.settings["plugin"] = "lammps";
    add_lammps(style, named, atoms, system.settings);
  }
  return system;
}

}  // namespace zmelt::cli
