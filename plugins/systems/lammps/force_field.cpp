#include "force_field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "child.hpp"
#include "crystal/elements.hpp"
#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

using Words = std::vector<std::string_view>;

/// LAMMPS gives a meaning to $ # & and quotes, and hands the names of compressed files to a shell.
constexpr std::string_view plain_characters =
    " \t_.,+-*/:=@%()0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The pair styles that read nothing but numbers, by the part of their name before any slash. A
/// build may hold any other style, so those are refused unless the user allows them.
constexpr std::string_view data_styles =
    "adp agni airebo atm beck bop born buck buck6d comb comb3 cosine coul dispersion drip e3b eam "
    "edip eim extep gauss gw harmonic hybrid ilp kolmogorov lcbop lebedeva lennard list lj lj96 "
    "local meam mgpt mie mliap momb morse nb3b nm pace pedone pod polymorphic rann rebo rebomos "
    "saip smatb snap soft sw table tersoff threebody uf3 ufm vashishta wf yukawa zbl zero";
/// These styles, and these keywords of mliap, are known to run Python or to load a library.
constexpr std::string_view code_words = "python kim mliappy unified";
constexpr std::string_view variable_charge_styles = "comb comb3 coul/streitz coul/ctip reaxff";

bool is_among(std::string_view word, std::string_view list) {
  return std::ranges::count(text::split_words(list), word) > 0;
}

Words checked_words(const Settings& system, const std::string& key, const std::string& value) {
  if (const std::size_t at = value.find_first_not_of(plain_characters); at != std::string::npos) {
    system.fail(key,
                fmt::format("the text from {} on is refused. It may hold only letters, digits, "
                            "spaces and {}, so that it cannot add a command or expand a variable",
                            text::excerpt(value.substr(at)), plain_characters.substr(2, 13)));
  }
  Words words = text::split_words(value);
  if (words.empty()) {
    system.fail(key, "the text is empty");
  }
  return words;
}

/// As words between spaces.
std::string styles_in_build(const std::string& program) {
  std::string list(
      Child(program, {}).execute(fmt::format("info styles pair out append {}\n", answer_path)));
  std::ranges::replace(list, '\n', ' ');
  if (!is_among("zero", list)) {
    throw Error(program + " does not list its pair styles");
  }
  return list;
}

/// A word that is no style of this build is left for LAMMPS to judge.
void refuse_code(const Settings& system, const Words& words, const std::string& program) {
  const char* listed = std::getenv("ZMELT_LAMMPS_ALLOW");
  std::string allowed = listed == nullptr ? "" : listed;
  std::ranges::replace(allowed, ',', ' ');
  std::string in_build;
  for (const std::string_view& word : words) {
    const bool may_be_style = (&word == words.data() || words[0].starts_with("hybrid")) &&
                              !text::parse_number(word) &&
                              !is_among(word.substr(0, word.find('/')), data_styles);
    const bool is_code = is_among(word, code_words);
    if (is_among(word, allowed) || !(is_code || may_be_style)) {
      continue;
    }
    if (!is_code && in_build.empty()) {
      in_build = styles_in_build(program);
    }
    if (is_code || is_among(word, in_build)) {
      system.fail(
          "pair_style",
          fmt::format("\"{0}\" {1} Python or load code, so it is refused. If you trust this "
                      "pipeline and its files, set ZMELT_LAMMPS_ALLOW={0} in the environment",
                      word, is_code ? "can run" : "is not known to read only data. It might run"));
    }
  }
}

/// The element of each atom type, as a line such as "* * SiC.tersoff Si C" ends with them. A funcfl
/// file, as in "2 2 Ni_u3.eam", is for one element, which by LAMMPS's custom starts its name.
std::string_view element_in_line(const Words& words, std::size_t type, std::size_t types) {
  const bool is_for_all = words.size() > 2 && words[0] == "*" && words[1] == "*";
  if (words.back().ends_with(".eam") && (is_for_all || words[0] == std::to_string(type + 1))) {
    return words.back().substr(words.back().rfind('/') + 1);
  }
  const std::string_view word =
      is_for_all && words.size() >= 2 + types ? words[words.size() - types + type] : "";
  return word.find('.') == word.npos ? word : "";
}

/// How many elements end the line. A name such as "Cu_pot" may be a file's, so only symbols count.
std::size_t symbols_at_end(const Words& words) {
  return static_cast<std::size_t>(
      std::find_if(words.rbegin(), words.rend(),
                   [](std::string_view word) { return crystal::atomic_number_of(word) == 0; }) -
      words.rbegin());
}

/// The word as LAMMPS must be given it. A bare name is also looked for where LAMMPS keeps its
/// files.
std::string resolve_file(const Settings& system, std::string_view word, ForceField& field) {
  std::vector<std::string>& folders = field.folders;
  std::vector<std::string> places = {folders[0]};
  if (word.find('/') == word.npos) {
    std::ranges::copy(potential_files::lammps_folders(), std::back_inserter(places));
  }
  for (const std::string& place : places) {
    const std::filesystem::path path = std::filesystem::path(place) / word;
    if (std::error_code unreadable; !std::filesystem::is_regular_file(path, unreadable)) {
      continue;
    }
    field.files[path] = std::filesystem::last_write_time(path);
    system.depend_on(word, path);
    const auto folder =
        static_cast<std::size_t>(std::ranges::find(folders, place) - folders.begin());
    if (folder == folders.size()) {
      folders.push_back(place);
    }
    return fmt::format("{}{}", folder == 0 ? "" : folder_path(folder), word);
  }
  return std::string(word);
}

}  // namespace

std::vector<crystal::ElementClaim> elements_in_pair_coeff(const Settings& system,
                                                          std::size_t types) {
  std::vector<crystal::ElementClaim> claims;
  const std::vector<std::string> lines = system.texts("pair_coeff");
  for (std::size_t line = 0; line < lines.size(); ++line) {
    const std::string key = fmt::format("pair_coeff/{}", line);
    const Words words = checked_words(system, key, lines[line]);
    const std::size_t symbols = symbols_at_end(words);
    // Unless a file's name comes before them, the first may be a file that is named like an
    // element.
    if (symbols > types && symbols < words.size() &&
        words[words.size() - symbols - 1].find('.') != std::string_view::npos) {
      system.fail(
          key, fmt::format(
                   "this line names {} elements, and LAMMPS needs exactly one for each atom type, "
                   "of which there {}; leave out the others, or list them all in \"elements\"",
                   symbols, types == 1 ? "is 1" : fmt::format("are {}", types)));
    }
    for (std::size_t type = 0; type < types; ++type) {
      claims.push_back({type, crystal::atomic_number_in(element_in_line(words, type, types)), key,
                        "list the types in the same order here and in \"elements\""});
    }
  }
  return claims;
}

ForceField read_force_field(const Settings& system, std::span<const AtomType> types,
                            const std::string& program) {
  ForceField field{{}, {system.path(system.text("potential_folder"))}};
  if (std::error_code unreadable; !std::filesystem::is_directory(field.folders[0], unreadable)) {
    if (system.text("potential_folder") != ".") {
      system.fail("potential_folder", "there is no folder " + field.folders[0]);
    }
    // `zmelt melt` checks its pipeline before it makes the pipeline's folder.
    field.folders[0] = "/";
  }
  const auto add = [&](const std::string& name, const std::string& key, const std::string& value) {
    Words words = checked_words(system, key, value);
    std::string line = name;
    for (const std::string_view word : words) {
      line += " " + resolve_file(system, word, field);
    }
    field.commands.push_back({key, line + "\n"});
    return words;
  };
  const Words style = add("pair_style", "pair_style", system.text("pair_style"));
  refuse_code(system, style, program);
  if (std::ranges::any_of(
          style, [](std::string_view word) { return is_among(word, variable_charge_styles); })) {
    field.warnings.emplace_back(
        "This potential is made for charges that vary, but here they are fixed: zmelt does not "
        "equilibrate them.");
  }
  const std::vector<std::string> lines = system.texts("pair_coeff");
  bool numbers_types = false;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    const std::string key = fmt::format("pair_coeff/{}", line);
    const Words words = add("pair_coeff", key, lines[line]);
    numbers_types = numbers_types || words[0] != "*";
  }
  if (numbers_types && types.size() > 1 && !system.has("elements")) {
    std::vector<std::string> names(types.size());
    std::ranges::transform(types, names.begin(), &AtomType::element);
    field.warnings.push_back(
        fmt::format("The atom types that \"pair_coeff\" numbers are, from 1 on: {}. Confirm or "
                    "change that in \"elements\".",
                    fmt::join(names, ", ")));
  }
  for (const char* name : {"pair_modify", "kspace_style", "kspace_modify"}) {
    if (system.has(name)) {
      const Words words = add(name, name, system.text(name));
      const auto tail = std::ranges::find(words, "tail");
      field.has_tail |= words.end() - tail > 1 && !is_among(tail[1], "no off false 0");
    }
  }
  return field;
}

void ForceField::require_same_files() const {
  for (const auto& [path, written] : files) {
    if (std::error_code gone; std::filesystem::last_write_time(path, gone) != written) {
      throw Error(path + " has changed since the pipeline was checked");
    }
  }
}

}  // namespace zmelt::lammps
