// LAMMPS data files, as specified at https://docs.lammps.org/read_data.html
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

/// Where a line of the section "Atoms" has its type, x and the charge, counted from 0.
struct StyleColumns {
  std::optional<std::size_t> type;
  std::size_t position = 0;
  std::optional<std::size_t> charge = {};
};

std::optional<StyleColumns> columns_of_style(std::string_view style) {
  const std::map<std::string_view, StyleColumns> styles = {
      {"atomic", {1, 2}},    {"hybrid", {1, 2}}, {"spin", {1, 2}}, {"charge", {1, 3, 2}},
      {"dipole", {1, 3, 2}}, {"angle", {2, 3}},  {"bond", {2, 3}}, {"molecular", {2, 3}},
      {"sphere", {1, 4}},    {"full", {2, 4, 3}}};
  const auto found = styles.find(style.substr(0, style.find('/')));
  return found == styles.end() ? std::nullopt : std::optional(found->second);
}

std::string_view first_word(std::string_view text) {
  return text.substr(0, text.find_first_of(" \t"));
}

/// Always stands on the first line that it has not yet used.
class DataReader {
 public:
  explicit DataReader(text::LineReader& lines) : lines_(lines), cell_(lines) {}

  Crystal read() {
    check_units(text::lower_case(lines_.next().value_or("")));
    for (advance(); !words_.empty() && is_numeric(words_[0]); advance()) {
      read_header_line();
    }
    if (atoms_ == 0 || std::ranges::count(has_edge_, true) < 3) {
      lines_.fail(fmt::format("the header ends without {}; line 1 is a title, and is skipped",
                              atoms_ == 0 ? "the number of atoms" : "the box along x, y and z"));
    }
    cell_.set_box(edges_A_, corner_A_, box_line_);
    while (!words_.empty()) {
      read_section();
    }
    if (!has_atoms_) {
      lines_.fail("the file has no section \"Atoms\"");
    }
    Crystal crystal = cell_.finish();
    for (Species& species : crystal.species) {
      const AtomType& type = types_[species.type_number];
      species.mass_amu = type.mass_amu;
      species.element = is_element_label(type.label) ? type.label : "";
    }
    return crystal;
  }

 private:
  struct AtomType {
    std::string label;
    std::optional<double> mass_amu;
  };

  static bool is_numeric(std::string_view word) {
    return std::string_view("0123456789+-.").find(word[0]) != std::string_view::npos ||
           text::parse_number(word);
  }

  /// Moves to the next line that has words. At the end of the file there are none.
  void advance() {
    words_.clear();
    for (auto line = lines_.next(); line; line = lines_.next()) {
      const std::size_t hash = line->find('#');
      text::split_words(text::trim(line->substr(0, hash)), words_);
      if (!words_.empty()) {
        comment_ = hash == line->npos ? "" : text::trim(line->substr(hash + 1));
        return;
      }
    }
  }

  /// The line's words after its first `skipped`.
  std::string keyword(std::size_t skipped) const {
    const auto rest = std::span(words_).subspan(std::min(skipped, words_.size()));
    return text::lower_case(fmt::format("{}", fmt::join(rest, " ")));
  }

  /// write_data ends its title with the units.
  void check_units(const std::string& title) const {
    for (const std::string_view units : {"lj", "si", "cgs", "electron", "micro", "nano"}) {
      if (text::trim(title).ends_with(fmt::format("units = {}", units))) {
        lines_.fail(fmt::format("the file is in {} units, but lengths must be in Å", units));
      }
    }
  }

  void read_header_line() {
    const auto value = [&](std::size_t i) { return cell_.number(words_[i], "a value of the box"); };
    const std::string counted = keyword(1);
    if (counted == "atoms") {
      atoms_ = cell_.atom_count(words_[0]);
    } else if (counted == "atom types") {
      type_count_ = text::parse_integer(words_[0]).value_or(0);
    } else if (counted == "bonds" && words_[0] != "0") {
      lines_.fail("the file has bonds; only unbonded atoms can be simulated");
    } else if (keyword(3) == "xy xz yz") {
      edges_A_[1][0] = value(0);
      edges_A_[2][0] = value(1);
      edges_A_[2][1] = value(2);
      box_line_ = lines_.line_number();
    } else if (keyword(3) == "abc origin") {
      corner_A_ = {value(0), value(1), value(2)};
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (keyword(2) == fmt::format("{0}lo {0}hi", "xyz"[axis])) {
        corner_A_[axis] = value(0);
        edges_A_[axis][axis] = std::max(0.0, value(1) - value(0));
      } else if (keyword(3) == fmt::format("{}vec", "abc"[axis])) {
        edges_A_[axis] = {value(0), value(1), value(2)};
      } else {
        continue;
      }
      has_edge_[axis] = true;
      box_line_ = lines_.line_number();
    }
  }

  /// Lines of other sections, velocities among them, are passed over one by one.
  void read_section() {
    const std::string name = is_numeric(words_[0]) ? "" : keyword(0);
    if (name == "atoms") {
      read_atoms();
    } else if (name == "masses" || name == "atom type labels") {
      for (std::int64_t row = 0; row < type_count_; ++row) {
        advance();
        read_type_line(name == "masses");
      }
    }
    advance();
    if (name == "atoms" && !words_.empty() && is_numeric(words_[0])) {
      lines_.fail(fmt::format("the file goes on after the {} atoms that it announces", atoms_));
    }
  }

  void read_type_line(bool gives_mass) {
    if (words_.size() != 2) {
      lines_.fail(fmt::format("expected a type and its {}, for each of {} atom types",
                              gives_mass ? "mass" : "label", type_count_));
    }
    const std::size_t number = type_number(words_[0]);
    AtomType& type = types_[number];
    if (gives_mass) {
      type.mass_amu = cell_.number(words_[1], "the mass");
      if (type.mass_amu <= 0) {
        lines_.fail("the mass must be above 0");
      }
      // OVITO, Atomsk and ASE name the element in a comment. A remark such as "In amu" names none.
      const std::string_view word = first_word(comment_);
      const std::optional<double> standard_amu = standard_mass_amu(atomic_number_in(word));
      if (type.label.empty() &&
          (word == comment_ ||
           std::abs(*type.mass_amu / standard_amu.value_or(missing) - 1) < 0.02)) {
        type.label = word;
      }
    } else {
      type.label = words_[1];
      numbers_of_labels_[type.label] = number;
    }
  }

  std::size_t type_number(std::string_view word) const {
    if (const auto found = numbers_of_labels_.find(word); found != numbers_of_labels_.end()) {
      return found->second;
    }
    const std::int64_t number = text::parse_integer(word).value_or(0);
    if (number < 1 || number > type_count_) {
      lines_.fail(fmt::format("the atom type is {}, but the header announces {} atom types",
                              text::excerpt(word), type_count_));
    }
    return static_cast<std::size_t>(number);
  }

  /// Styles of one width agree on where x is, but not on where the type is.
  StyleColumns columns_by_width() const {
    const bool has_images =
        words_.size() >= 8 && std::all_of(words_.end() - 3, words_.end(), [](auto word) {
          return text::parse_integer(word).has_value();
        });
    const std::size_t width = words_.size() - (has_images ? 3 : 0);
    if (width <= 5) {
      return {1, 2};
    }
    if (width > 7 || type_count_ > 1) {
      lines_.fail("the columns do not show the atom style; name it, as in \"Atoms # charge\"");
    }
    return {std::nullopt, width - 3};
  }

  void read_atoms() {
    if (std::exchange(has_atoms_, true)) {
      lines_.fail("this is a second section \"Atoms\"");
    }
    std::optional<StyleColumns> columns = columns_of_style(text::lower_case(first_word(comment_)));
    std::size_t width = 0;
    for (std::size_t atom = 0; atom < atoms_; ++atom) {
      advance();
      if (words_.empty() || !is_numeric(words_[0])) {
        lines_.fail(fmt::format("the section ends after {} of its {} atoms", atom, atoms_));
      }
      const auto [type, x, charge] = columns ? *columns : columns.emplace(columns_by_width());
      width = atom == 0 ? std::max(words_.size(), x + 3) : width;
      if (words_.size() != width) {
        lines_.fail(
            fmt::format("an atom needs {} columns, but this line has {}", width, words_.size()));
      }
      cell_.add_atom({.type_number = type ? type_number(words_[*type]) : 1,
                      .charge_e = charge ? cell_.number(words_[*charge], "the charge") : 0},
                     {cell_.number(words_[x], "x"), cell_.number(words_[x + 1], "y"),
                      cell_.number(words_[x + 2], "z")});
    }
  }

  text::LineReader& lines_;
  CellBuilder cell_;
  std::vector<std::string_view> words_;
  /// What follows the line's "#".
  std::string_view comment_;
  std::size_t atoms_ = 0;
  std::int64_t type_count_ = 0;
  Edges edges_A_ = {};
  std::array<bool, 3> has_edge_ = {};
  Vector3 corner_A_ = {};
  std::size_t box_line_ = 0;
  std::map<std::size_t, AtomType> types_;
  std::map<std::string, std::size_t, std::less<>> numbers_of_labels_;
  bool has_atoms_ = false;
};

}  // namespace

Crystal read_lammps_data(text::LineReader& lines) { return DataReader(lines).read(); }

}  // namespace zmelt::crystal
