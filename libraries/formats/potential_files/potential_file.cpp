#include "potential_files/potential_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "text/fields.hpp"

namespace zmelt::potential_files {
namespace {

constexpr double kcal_per_mol_per_eV = 23.060549;

}  // namespace

std::vector<std::string> lammps_folders() {
  std::vector<std::string> folders;
  const char* listed = std::getenv("LAMMPS_POTENTIALS");
  std::istringstream list(listed == nullptr ? "" : listed);
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) {
      folders.push_back(folder);
    }
  }
  folders.emplace_back("/usr/share/lammps/potentials");
  folders.emplace_back("/usr/local/share/lammps/potentials");
  return folders;
}

Setting file_setting() {
  return setting::text(
      "file",
      "A bare name is looked for beside the pipeline, in LAMMPS_POTENTIALS, then in "
      "the system's LAMMPS folder.");
}

text::LineReader open_file(const Settings& potential) {
  return text::LineReader(potential.file("file", lammps_folders()));
}

std::string ace_ending(text::LineReader& lines) {
  const std::string head = fmt::format("\n{}", lines.peek(1 << 16));
  const auto has = [&](const char* key) { return head.find(key) != std::string::npos; };
  if (has("\nelements:") && has("\nE0:")) {
    return has("\nnelements") ? ".ace" : ".yace";
  }
  const std::string ending = std::filesystem::path(lines.name()).extension();
  return ending == ".ace" || ending == ".yace" ? ending : "";
}

// An .ace file has "elements: Al Ni". A .yace file is YAML, where the list stands in brackets, or
// has a line "- Al" for each.
std::vector<std::string> ace_elements(text::LineReader& lines) {
  constexpr std::string_view key = "elements:";
  std::optional<std::string_view> line = lines.next();
  while (line && !line->starts_with(key)) {
    line = lines.next();
  }
  const auto uncommented = [](std::string_view part) { return part.substr(0, part.find('#')); };
  std::string list(line ? uncommented(line->substr(key.size())) : "");
  const bool has_brackets = list.find('[') != std::string::npos;
  const bool has_dashes = text::trim(list).empty();
  while ((has_dashes || (has_brackets && list.find(']') == std::string::npos)) &&
         list.size() < 10000 && (line = lines.next())) {
    const std::string_view more = text::trim(uncommented(*line));
    if (has_dashes && !more.empty() && !more.starts_with('-')) {
      break;
    }
    list += fmt::format(" {}", more.substr(has_dashes && !more.empty() ? 1 : 0));
  }
  std::ranges::replace_if(
      list, [](char c) { return std::string_view("[],'\"").find(c) != std::string_view::npos; },
      ' ');
  const std::vector<std::string_view> words = text::split_words(list);
  if (words.empty()) {
    lines.fail("an ACE file must list its elements after \"elements:\", and this one does not");
  }
  return {words.begin(), words.end()};
}

std::vector<std::string_view> uncommented_words(std::string_view line) {
  return text::split_words(text::trim(line.substr(0, line.find('#'))));
}

WordReader::WordReader(text::LineReader& lines) : lines_(lines) {
  const std::string_view head = lines.peek(1);
  const std::string first_line = text::lower_case(head.substr(0, head.find('\n')));
  const auto words = text::split_words(first_line);
  const auto tag = std::ranges::find(words, "units:");
  const std::string_view units = words.end() - tag > 1 ? tag[1] : "";
  if (units == "real") {
    energy_unit_eV_ = 1 / kcal_per_mol_per_eV;
  }
  // Any other word is prose, as in "Units: eV and Angstrom".
  for (const std::string_view other : {"lj", "si", "cgs", "electron", "micro", "nano"}) {
    if (units == other) {
      fail(fmt::format("the file is in {} units; only metal and real units can be read", units));
    }
  }
}

bool WordReader::next() {
  words_.clear();
  while (words_.empty()) {
    const auto line = lines_.next();
    if (!line) {
      return false;
    }
    words_ = uncommented_words(*line);
  }
  return true;
}

void WordReader::expect(std::string_view what) {
  if (!next()) {
    fail(fmt::format("the file ends before {}", what));
  }
}

std::string_view WordReader::word_at(std::size_t word, std::string_view meaning) const {
  if (word >= words_.size()) {
    fail(fmt::format("the line ends before {}", meaning));
  }
  return words_[word];
}

double WordReader::number(std::size_t word, std::string_view meaning) const {
  const std::string_view written = word_at(word, meaning);
  if (const auto value = text::parse_number(written)) {
    return *value;
  }
  // A table's tail may lie below the least double.
  const std::string copy(written);
  char* end = nullptr;
  if (std::strtod(copy.c_str(), &end) == 0 && *end == '\0') {
    return 0;
  }
  fail(fmt::format("{} is {}, which is not a number{}", meaning, text::excerpt(written),
                   text::parse_number(written, ',') ? "; write a decimal point" : ""));
}

double WordReader::positive(std::size_t word, std::string_view meaning) const {
  const double value = number(word, meaning);
  if (value < 1e-100 || value > 1e100) {
    fail(fmt::format("{} is {:g}; it must be above 0 and of a physical size", meaning, value));
  }
  return value;
}

std::size_t WordReader::count(std::size_t word, std::string_view meaning, std::size_t fewest,
                              std::size_t most) const {
  const std::string_view written = word_at(word, meaning);
  const auto value = static_cast<std::size_t>(text::parse_integer(written).value_or(-1));
  if (value < fewest || value > most) {
    fail(fmt::format("{} is {}; it must be a whole number from {} to {}", meaning,
                     text::excerpt(written), fewest, most));
  }
  return value;
}

}  // namespace zmelt::potential_files
