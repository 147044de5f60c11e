#include "cli/melt_potential.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "potential_files/nep_file.hpp"
#include "potential_files/potential_file.hpp"
#include "potential_files/three_body_file.hpp"
#include "text/fields.hpp"

namespace zmelt::cli {
namespace {

using potential_files::EamElement;

/// For a potential whose cutoff only LAMMPS knows. It is beyond any element's bond.
constexpr double usual_reach_A = 6.5;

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

/// Its elements get the diamond structure, if they have it.
potential_files::EamFile describe_three_body(const std::vector<std::string>& names) {
  const std::map<std::string, double> constants_A = diamond_constants_A();
  potential_files::EamFile file = describe_elements(names);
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

/// It is named after the last file among its coefficients.
MeltPotential given_as_style(const MeltArguments& arguments, const std::string& text) {
  const std::vector<std::string_view> words = text::split_words(text);
  if (words.empty()) {
    throw InputError("--pair-style: the text is empty");
  }
  if (!arguments.element && !arguments.has_structure()) {
    throw InputError("--pair-style: say what melts, with --element or --structure");
  }
  MeltPotential potential{.name = std::string(words[0]), .style = text, .reach_A = usual_reach_A};
  std::ranges::replace(potential.name, '/', '-');
  for (const std::string& line : arguments.pair_coeffs) {
    std::string unquoted = line;
    std::erase(unquoted, '"');
    for (const std::string_view word : text::split_words(unquoted)) {
      if (const std::filesystem::path path = word;
          path.has_extension() && !text::parse_number(word)) {
        potential.name = path.filename();
      }
    }
  }
  potential.described = describe_elements({arguments.element.value_or("")});
  return potential;
}

}  // namespace

std::map<std::string, double> diamond_constants_A() {
  return {{"C", 3.567}, {"Si", 5.431}, {"Ge", 5.658}, {"Sn", 6.489}};
}

MeltPotential melt_potential(const MeltArguments& arguments) {
  if (arguments.pair_style) {
    return given_as_style(arguments, *arguments.pair_style);
  }
  if (arguments.potential_file.empty()) {
    throw InputError(
        "name a potential's file, or give --pair-style and --pair-coeff; for a plugin's potential, "
        "edit the pipeline of \"zmelt init phase-diagram\"");
  }
  const std::filesystem::path path = find_potential(arguments.potential_file);
  // A file from LAMMPS's folders keeps its bare name, so that the pipeline works on other machines.
  MeltPotential potential{path.filename(), path == arguments.potential_file
                                               ? std::filesystem::absolute(path)
                                               : path.filename()};
  text::LineReader lines(path);
  if (potential_files::is_nep_file(lines)) {
    const potential_files::NepFile nep = potential_files::read_nep_file(lines);
    potential.plugin = "nep";
    potential.described = describe_elements(nep.elements);
    potential.reach_A = std::ranges::max(nep.radial.cutoffs_A);
  } else if (const std::string ending = potential_files::ace_ending(lines); !ending.empty()) {
    if (!potential.name.ends_with(ending)) {
      throw InputError(fmt::format(
          "{}: LAMMPS reads this kind of ACE file only if it is unpacked and its name ends in {}",
          path.string(), ending));
    }
    potential.style = "pace";
    potential.described = describe_elements(potential_files::ace_elements(lines));
    potential.reach_A = usual_reach_A;
  } else if (potential_files::is_three_body_file(lines)) {
    const potential_files::ThreeBodyFile read = potential_files::read_three_body_file(lines);
    potential.style = read.styles[0];
    potential.plugin = potential.style == "sw" ? "stillinger-weber" : "";
    potential.described = describe_three_body(read.elements);
    if (!read.is_named_so) {
      potential.note = fmt::format("From its parameters, {} is taken to be for the style {}.\n",
                                   potential.name, potential.style);
    }
  } else {
    potential.plugin = "eam";
    potential.described = potential_files::read_eam_file(lines);
  }
  return potential;
}

void MeltPotential::add_to(Value& system, const MeltArguments& arguments, const Atoms& atoms,
                           bool prefers_lammps) const {
  if (style.empty() || (!plugin.empty() && !prefers_lammps &&
                        std::ranges::all_of(atoms.names, crystal::is_element_label))) {
    if (arguments.mass_amu) {
      system["mass_amu"] = *arguments.mass_amu;
    }
    system["potential"] = Value::Object{{"plugin", plugin}, {"file", file.string()}};
    if (arguments.element && !arguments.has_structure()) {
      (plugin == "eam" ? system["potential"] : system["lattice"])["element"] = atoms.names[0];
    }
    system["integrator"] = Value::Object{{"plugin", "beeman"}, {"timestep_fs", 1}};
    return;
  }
  system["plugin"] = "lammps";
  if (atoms.mass_amu) {
    const Value* symbol = system.at("lattice").find("element");
    system["masses_amu"] =
        Value::Object{{symbol == nullptr ? "X" : symbol->text(), *atoms.mass_amu}};
  }
  system["pair_style"] = style;
  if (file.empty()) {
    system["pair_coeff"] = Value::List(arguments.pair_coeffs.begin(), arguments.pair_coeffs.end());
    system["potential_folder"] = std::filesystem::current_path().string();
  } else {
    system["pair_coeff"] = Value::List{fmt::format("* * {0}{1}{0} {2}",
                                                   name.find(' ') == std::string::npos ? "" : "\"",
                                                   name, fmt::join(atoms.names, " "))};
    if (file.has_parent_path()) {
      system["potential_folder"] = file.parent_path().string();
    }
  }
  system["timestep_fs"] = 1;
}

}  // namespace zmelt::cli
