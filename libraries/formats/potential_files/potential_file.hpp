// What LAMMPS's potential files have in common: where they live, their comments and their units.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "text/line_reader.hpp"
#include "zmelt/setting.hpp"
#include "zmelt/settings.hpp"

namespace zmelt::potential_files {

/// Ends the message about a file that cannot be read.
inline constexpr const char* other_potentials =
    R"(If it is another kind of potential, use the system "lammps", or zmelt melt --pair-style)";

/// Where a bare file name is looked for after the pipeline's folder, in order.
std::vector<std::string> lammps_folders();

/// The setting "file" of a potential, and the lines of the file that it names.
Setting file_setting();
text::LineReader open_file(const Settings& potential);

/// If this is an ACE file, the ending by which LAMMPS's style "pace" knows its form: ".ace", or
/// ".yace" for YAML. Else it is empty. Only a damaged file is judged by its name.
std::string ace_ending(text::LineReader& lines);
/// The elements that such a file lists. Nothing else of it is read.
std::vector<std::string> ace_elements(text::LineReader& lines);

/// The lines of a file as words, without comments and empty lines. Each member that reads throws
/// InputError for the line last read.
class WordReader {
 public:
  explicit WordReader(text::LineReader& lines);

  /// Moves to the next line that has words. At the end of the file there are none.
  bool next();
  /// As `next`, but the end of the file is an error.
  void expect(std::string_view what);
  const std::vector<std::string_view>& words() const { return words_; }
  bool line_ended() const { return lines_.line_ended(); }

  double number(std::size_t word, std::string_view meaning) const;
  double positive(std::size_t word, std::string_view meaning) const;
  std::size_t count(std::size_t word, std::string_view meaning, std::size_t fewest,
                    std::size_t most = 10000000) const;
  /// From the tag "UNITS:" on the first line: 1 unless energies are in kcal/mol.
  double energy_unit_eV() const { return energy_unit_eV_; }

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(cause); }

 private:
  std::string_view word_at(std::size_t word, std::string_view meaning) const;

  text::LineReader& lines_;
  std::vector<std::string_view> words_;
  double energy_unit_eV_ = 1;
};

/// The words of a line up to any "#".
std::vector<std::string_view> uncommented_words(std::string_view line);

}  // namespace zmelt::potential_files
