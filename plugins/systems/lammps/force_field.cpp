#include "force_field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "crystal/elements.hpp"
#include "pair_styles.hpp"
#include "potential_files/potential_file.hpp"
#include "text/byte_stream.hpp"
#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

using Words = std::vector<std::string>;

/// LAMMPS gives a meaning to $ # & and quotes, and hands the names of compressed files to a shell.
constexpr std::string_view plain_characters =
    " \t_.,+-*/:=@%()0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

constexpr std::string_view blanks = " \t";
constexpr std::size_t most_unpacked_bytes = std::size_t{1} << 30;

/// Double quotes may stand around a word, which may then hold spaces. They are taken off here, and
/// only Command::text puts any back.
Words checked_words(const Settings& system, const std::string& key, std::string_view rest) {
  Words words;
  for (std::size_t start = 0; (start = rest.find_first_not_of(blanks)) != rest.npos;) {
    rest.remove_prefix(start);
    const std::size_t closing = rest.starts_with('"') ? rest.find('"', 1) : rest.npos;
    const bool is_quoted =
        closing != rest.npos && closing > 1 &&
        (closing + 1 == rest.size() || blanks.find(rest[closing + 1]) != rest.npos);
    const std::string_view word =
        is_quoted ? rest.substr(1, closing - 1) : rest.substr(0, rest.find_first_of(blanks));
    rest.remove_prefix(is_quoted ? 1 : 0);
    if (const std::size_t at = word.find_first_not_of(plain_characters); at != word.npos) {
      system.fail(key, fmt::format("the text from {} on is refused. It may hold only letters, "
                                   "digits, spaces, {} and double quotes around an argument, so "
                                   "that it cannot add a command or expand a variable",
                                   text::excerpt(rest.substr(at)), plain_characters.substr(2, 13)));
    }
    words.emplace_back(word);
    rest.remove_prefix(word.size() + (is_quoted ? 1 : 0));
  }
  if (words.empty()) {
    system.fail(key, "the text is empty");
  }
  return words;
}

/// Whether the keyword is there, with a value that does not turn it off.
bool turns_on(const Words& words, std::string_view keyword) {
  const auto last = std::find(words.rbegin(), words.rend(), keyword);
  return last != words.rend() && last != words.rbegin() &&
         std::ranges::count(text::split_words("no off false 0"), last[-1]) == 0;
}

/// The element of each atom type, as a line such as "* * SiC.tersoff Si C" ends with them. A funcfl
/// file, as in "2 2 Ni_u3.eam", is for one element, which by LAMMPS's custom starts its name.
std::string_view element_in_line(const Words& words, std::size_t type, std::size_t types) {
  const bool is_for_all = words.size() > 2 && words[0] == "*" && words[1] == "*";
  if (words.back().ends_with(".eam") && (is_for_all || words[0] == std::to_string(type + 1))) {
    return std::string_view(words.back()).substr(words.back().rfind('/') + 1);
  }
  const std::string_view word = is_for_all && words.size() >= 2 + types
                                    ? std::string_view(words[words.size() - types + type])
                                    : "";
  return word.find('.') == word.npos ? word : "";
}

/// How many elements end the line. A name such as "Cu_pot" may be a file's, so only symbols count.
std::size_t symbols_at_end(const Words& words) {
  return static_cast<std::size_t>(
      std::find_if(words.rbegin(), words.rend(),
                   [](std::string_view word) { return crystal::atomic_number_of(word) == 0; }) -
      words.rbegin());
}

bool is_gzipped(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return file.get() == 0x1f && file.get() == 0x8b;
}

MemoryFile unpack(const std::string& path) {
  MemoryFile file;
  const auto stream = text::open_file(path);
  std::string block(1 << 16, ' ');
  for (std::size_t bytes = 0; !block.empty(); bytes += block.size()) {
    if (bytes > most_unpacked_bytes) {
      throw InputError(path + ": it unpacks to over 1 GB; unpack it yourself");
    }
    block.resize(stream->read(block.data(), block.size()));
    file.append(block);
  }
  if (stream->cut_short()) {
    throw InputError(path + ": the gzip data end early: the file was cut short");
  }
  return file;
}

/// The word as LAMMPS must be given it. A bare name is also looked for where LAMMPS keeps its
/// files.
std::string resolve_file(const Settings& system, std::string_view word, std::string_view style,
                         ForceField& field) {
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
    if (const auto doubt = doubt_about_file(style, path)) {
      field.warnings.push_back(*doubt);
    }
    if (is_gzipped(path)) {
      folders.push_back(field.unpacked.emplace_back(unpack(path)).path());
      return folder_path(folders.size() - 1);
    }
    const auto folder =
        static_cast<std::size_t>(std::ranges::find(folders, place) - folders.begin());
    if (folder == folders.size()) {
      folders.push_back(place);
    }
    return folder == 0 ? std::string(word) : fmt::format("{}/{}", folder_path(folder), word);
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
    Command command{key, {name}};
    std::string style = field.commands.empty() ? "" : field.commands[0].words[1];
    // In a hybrid, each pair_coeff names its style after the two types.
    if (style.starts_with("hybrid") && words.size() > 2) {
      style = words[2];
    }
    for (const std::string& word : words) {
      command.words.push_back(resolve_file(system, word, style, field));
    }
    field.commands.push_back(std::move(command));
    return words;
  };
  field.warnings =
      judge_pair_style(system, add("pair_style", "pair_style", system.text("pair_style")), program);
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
      field.tail = turns_on(words, "tail") ? Tail::applied : field.tail;
      for (const char* grid : {"mesh", "mesh/disp", "kmax/ewald"}) {
        field.fixed_grid = turns_on(words, grid) ? grid : field.fixed_grid;
      }
    }
  }
  return field;
}

std::string Command::text() const {
  std::string line;
  for (const std::string& word : words) {
    line += word.find_first_of(blanks) == word.npos ? word : '"' + word + '"';
    line += &word == &words.back() ? '\n' : ' ';
  }
  return line;
}

void ForceField::require_same_files() const {
  for (const auto& [path, written] : files) {
    if (std::error_code gone; std::filesystem::last_write_time(path, gone) != written) {
      throw Error(path + " has changed since the pipeline was checked");
    }
  }
}

}  // namespace zmelt::lammps
