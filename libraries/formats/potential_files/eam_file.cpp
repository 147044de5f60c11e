#include "potential_files/eam_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"
#include "zmelt/error.hpp"

namespace zmelt::potential_files {
namespace {

/// Hartree times Bohr radius, rounded as the funcfl format defines it.
constexpr double hartree_bohr_eV_A = 27.2 * 0.529;

bool is_number(std::string_view word) { return text::parse_number(word).has_value(); }

/// Line 4 of a funcfl file holds numbers only, and that of the other formats names the elements.
bool names_elements(std::string_view head) {
  for (int line = 0; line < 3; ++line) {
    head.remove_prefix(std::min(head.find('\n'), head.size() - 1) + 1);
  }
  std::vector<std::string_view> words;
  while (words.empty() && !head.empty()) {
    words = uncommented_words(head.substr(0, head.find('\n')));
    head.remove_prefix(std::min(head.find('\n'), head.size() - 1) + 1);
  }
  return !words.empty() && text::parse_integer(words[0]).value_or(0) > 0 &&
         (words.size() == 1 || !is_number(words[1]));
}

/// Always stands on the first line that it has not yet used.
class EamReader {
 public:
  /// A Finnis-Sinclair file has a density table for each pair of elements.
  EamReader(text::LineReader& lines, bool finnis_sinclair)
      : lines_(lines), in_(lines), finnis_sinclair_(finnis_sinclair) {}

  EamFile read() {
    const bool is_setfl = names_elements(lines_.peek(1 << 16));
    for (int comment = 0; comment < (is_setfl ? 3 : 1); ++comment) {
      lines_.next();
    }
    in_.expect("its header; it is not an EAM potential");
    is_setfl ? read_setfl() : read_funcfl();
    check_end();
    for (EamElement& element : file_.elements) {
      const auto to_eV = [&](std::vector<double>& energies) {
        std::ranges::for_each(energies, [&](double& energy) { energy *= in_.energy_unit_eV(); });
      };
      to_eV(element.embedding_eV);
      std::ranges::for_each(element.scaled_pairs_eV_A, to_eV);
    }
    return std::move(file_);
  }

 private:
  void read_funcfl() {
    EamElement& element = file_.elements.emplace_back();
    const auto atomic_number = text::parse_number(in_.words()[0]);
    if (!atomic_number) {
      in_.fail(
          "this is not a funcfl, setfl or Finnis-Sinclair file: it has neither an atomic number "
          "here nor a list of elements on line 4");
    }
    file_.atomic_number = static_cast<int>(std::clamp(*atomic_number, 0.0, 999.0));
    read_mass_and_lattice(element);
    read_grid();
    element.embedding_eV = table(densities_, "the embedding table");
    element.scaled_pairs_eV_A = {table(distances_, "the table of effective charges")};
    element.densities = {table(distances_, "the density table")};
    for (double& charge : element.scaled_pairs_eV_A[0]) {
      charge *= hartree_bohr_eV_A * charge;
    }
    // LAMMPS moves these tables to a grid of the same step that is one point shorter.
    element.embedding_eV.pop_back();
    element.scaled_pairs_eV_A[0].pop_back();
    element.densities[0].pop_back();
  }

  void read_setfl() {
    const std::size_t count = in_.count(0, "the number of elements", 1);
    if (in_.words().size() != count + 1) {
      in_.fail(fmt::format("the line announces {} elements, but names {}", count,
                           in_.words().size() - 1));
    }
    for (std::size_t i = 0; i < count; ++i) {
      file_.elements.emplace_back().name = in_.words()[i + 1];
    }
    read_grid();
    for (std::size_t i = 0; i < count; ++i) {
      EamElement& element = file_.elements[i];
      const std::string of = " of " + text::excerpt(element.name);
      read_mass_and_lattice(element);
      in_.next();
      element.embedding_eV = table(densities_, "the embedding table" + of);
      element.densities = {table(distances_, "the density table" + of)};
      for (std::size_t j = 1; finnis_sinclair_ && j < count; ++j) {
        element.densities.push_back(table(distances_, "a density table" + of));
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      EamElement& element = file_.elements[i];
      for (std::size_t j = 0; j <= i; ++j) {
        element.scaled_pairs_eV_A.push_back(
            table(distances_, "a pair table of " + text::excerpt(element.name)));
      }
    }
  }

  /// "29 63.55 3.615 fcc", of which LAMMPS uses only the mass.
  void read_mass_and_lattice(EamElement& element) const {
    element.mass_amu = in_.number(1, "the mass");
    const std::vector<std::string_view>& words = in_.words();
    element.lattice_constant_A = words.size() > 2 ? text::parse_number(words[2]).value_or(0) : 0;
    element.lattice = words.size() > 3 ? text::lower_case(words[3]) : "";
  }

  void read_grid() {
    in_.expect("the line Nrho, drho, Nr, dr, cutoff");
    densities_ = in_.count(0, "Nrho", 5);
    file_.density_step = in_.positive(1, "drho");
    distances_ = in_.count(2, "Nr", 5);
    file_.distance_step_A = in_.positive(3, "dr");
    file_.cutoff_A = in_.positive(4, "the cutoff");
    if (in_.words().size() > 5 && is_number(in_.words()[5])) {
      in_.fail("a sixth number marks a file for the style eam/he, which cannot be read");
    }
    file_.highest_density = static_cast<double>(densities_ - 1) * file_.density_step;
    in_.next();
  }

  /// A table starts on a new line, so values to spare on its last line are dropped.
  std::vector<double> table(std::size_t size, const std::string& name) {
    const std::string meaning = "a value in " + name;
    std::vector<double> values;
    for (; values.size() < size; in_.next()) {
      if (in_.words().empty()) {
        in_.fail(fmt::format("the file ends in {}, after {} of its {} values", name, values.size(),
                             size));
      }
      for (std::size_t i = 0; i < in_.words().size(); ++i) {
        if (values.size() < size) {
          values.push_back(in_.number(i, meaning));
        } else if (is_number(in_.words()[i])) {
          ++dropped_;
        }
      }
    }
    return values;
  }

  /// Another table is a term that would be left out. Fewer values may have been pushed to the end
  /// by tables that are too long.
  void check_end() {
    const std::size_t first_line = lines_.line_number();
    std::size_t spare = 0;
    for (; !in_.words().empty(); in_.next()) {
      spare += static_cast<std::size_t>(std::ranges::count_if(in_.words(), is_number));
      if (spare >= distances_) {
        lines_.fail_at(first_line,
                       "more tables follow the last one of an EAM potential; angular-dependent "
                       "(ADP) potentials are not built in");
      }
    }
    // Values dropped from a table's last line shift nothing, so they alone draw no warning.
    if (spare > 0) {
      file_.warning = fmt::format(
          "{}: line {}: {} left over. If a table has more values than Nrho = {} or Nr = {}, the "
          "later ones are read shifted, as in LAMMPS, and the energies are wrong.",
          lines_.name(), first_line,
          spare + dropped_ == 1 ? "1 value is" : fmt::format("{} values are", spare + dropped_),
          densities_, distances_);
    }
  }

  text::LineReader& lines_;
  WordReader in_;
  bool finnis_sinclair_;
  EamFile file_;
  std::size_t densities_ = 0;
  std::size_t distances_ = 0;
  /// From the last lines of tables.
  std::size_t dropped_ = 0;
};

}  // namespace

EamFile read_eam_file(text::LineReader& lines) {
  // Only its length tells a setfl file from a Finnis-Sinclair one. If neither fits, the fault is
  // that of the reading that got further.
  const std::string_view contents = lines.peek(std::size_t{1} << 30);
  std::string fault;
  std::size_t furthest = 0;
  for (const bool finnis_sinclair : {false, true}) {
    text::LineReader again(lines.name(), contents);
    try {
      return EamReader(again, finnis_sinclair).read();
    } catch (const InputError& error) {
      fault = fault.empty() || again.line_number() > furthest ? error.what() : fault;
      furthest = again.line_number();
    }
  }
  throw InputError(fmt::format("{}. {}", fault, other_potentials));
}

}  // namespace zmelt::potential_files
