// Extended XYZ, as specified at https://github.com/libAtoms/extxyz, with OVITO's key "Origin".
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

/// Keys and values are in lower case.
using Comment = std::map<std::string, std::string>;

/// Removes one key or value from the front of `rest`. Quotes, brackets and commas become spaces, so
/// that every spelling of an array is a list of words.
std::string take_token(std::string_view& rest) {
  std::string token;
  const char quote = rest.starts_with('\'') && rest.find('\'', 1) != rest.npos ? '\'' : '"';
  bool quoted = false;
  int depth = 0;
  for (; !rest.empty(); rest.remove_prefix(1)) {
    const char character = rest.front();
    if (!quoted && depth <= 0 && (character == ' ' || character == '\t' || character == '=')) {
      break;
    }
    if (character == '\\' && rest.size() > 1) {
      rest.remove_prefix(1);
      token += rest.front();
      continue;
    }
    const bool opens = character == '[' || character == '{';
    const bool closes = character == ']' || character == '}';
    quoted = quoted != (character == quote);
    depth += quoted ? 0 : static_cast<int>(opens) - static_cast<int>(closes);
    token += opens || closes || character == quote || character == ',' ? ' ' : character;
  }
  rest = text::trim(rest);
  return text::lower_case(text::trim(token));
}

Comment parse_comment(std::string_view line) {
  Comment comment;
  for (std::string_view rest = text::trim(line); !rest.empty();) {
    const std::string key = take_token(rest);
    if (rest.starts_with('=')) {
      rest = text::trim(rest.substr(1));
      comment[key] = take_token(rest);
    }
  }
  return comment;
}

void read_box(Comment& comment, const text::LineReader& lines, CellBuilder& cell) {
  if (!comment.contains("lattice")) {
    lines.fail(
        R"(there is no periodic box; extended XYZ gives it as Lattice="Lx 0 0 0 Ly 0 0 0 Lz")");
  }
  for (const std::string_view flag : text::split_words(comment["pbc"])) {
    if (flag != "t" && flag != "true" && flag != "1") {
      lines.fail("the cell is not periodic along every axis: pbc must be \"T T T\"");
    }
  }
  const auto words = text::split_words(comment["lattice"]);
  if (words.size() != 9 && words.size() != 3) {
    lines.fail(fmt::format("Lattice has {} values, but three edge vectors need 9", words.size()));
  }
  Edges edges_A = {};
  for (std::size_t i = 0; i < words.size(); ++i) {
    edges_A[words.size() == 9 ? i / 3 : i][i % 3] = cell.number(words[i], "a value of Lattice");
  }
  const auto origin = text::split_words(comment["origin"]);
  Vector3 corner_A = {};
  for (std::size_t i = 0; origin.size() == 3 && i < 3; ++i) {
    corner_A[i] = cell.number(origin[i], "a value of Origin");
  }
  cell.set_box(edges_A, corner_A);
}

struct AtomColumns {
  std::optional<std::size_t> species;
  std::size_t position = 1;
  std::optional<std::size_t> mass;
  std::size_t count = 4;
  /// Without "Properties", further columns are allowed and ignored.
  bool exact = false;
  /// Whether a number in the species column numbers a type, and is no atomic number.
  bool has_types = true;
};

Species species_named(std::string_view word, bool has_types) {
  const std::int64_t number = text::parse_integer(word).value_or(0);
  if (number < 1 || number > 1000000) {
    return {std::string(word)};
  }
  const std::string symbol = has_types ? "" : symbol_of(static_cast<int>(number));
  return {symbol, symbol.empty() ? static_cast<std::size_t>(number) : 0};
}

AtomColumns find_atom_columns(std::string properties, const text::LineReader& lines) {
  if (properties.empty()) {
    return {.species = 0, .mass = std::nullopt};
  }
  std::ranges::replace(properties, ':', ' ');
  const auto words = text::split_words(properties);
  std::map<std::string_view, std::pair<std::size_t, std::int64_t>> start_and_width;
  std::size_t count = 0;
  for (std::size_t i = 0; i < words.size(); i += 3) {
    const auto width = i + 2 < words.size() ? text::parse_integer(words[i + 2]).value_or(0) : 0;
    if (width < 1 || width > 1000000) {
      lines.fail("Properties must be a list of name:type:columns, such as species:S:1:pos:R:3");
    }
    start_and_width[words[i]] = {count, width};
    count += static_cast<std::size_t>(width);
  }
  const auto find = [&](std::initializer_list<std::string_view> names,
                        std::int64_t width) -> std::optional<std::size_t> {
    for (const std::string_view name : names) {
      if (start_and_width[name].second == width) {
        return start_and_width[name].first;
      }
    }
    return std::nullopt;
  };
  const auto position = find({"pos", "positions"}, 3);
  if (!position) {
    lines.fail("Properties names no positions; expected pos:R:3");
  }
  return {find({"species", "element", "z", "numbers", "type"}, 1),
          *position,
          find({"mass", "masses"}, 1),
          count,
          true,
          !find({"z", "numbers"}, 1)};
}

/// Empty at the end of the file.
std::string_view next_filled_line(text::LineReader& lines) {
  while (const auto line = lines.next()) {
    if (const std::string_view filled = text::trim(*line); !filled.empty()) {
      return filled;
    }
  }
  return {};
}

}  // namespace

Crystal read_extended_xyz(text::LineReader& lines) {
  CellBuilder cell(lines);
  const std::size_t atoms = cell.atom_count(next_filled_line(lines));
  Comment comment = parse_comment(next_filled_line(lines));
  read_box(comment, lines, cell);
  const AtomColumns columns = find_atom_columns(comment["properties"], lines);

  std::vector<std::string_view> words;
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    text::split_words(next_filled_line(lines), words);
    if (words.empty()) {
      lines.fail(fmt::format("the file ends after {} of its {} atoms", atom, atoms));
    }
    if (columns.exact ? words.size() != columns.count : words.size() < columns.count) {
      lines.fail(fmt::format("an atom needs {} columns, but this line has {}", columns.count,
                             words.size()));
    }
    Species species =
        columns.species ? species_named(words[*columns.species], columns.has_types) : Species();
    if (columns.mass) {
      species.mass_amu = cell.number(words[*columns.mass], "the mass");
    }
    cell.add_atom(species, {cell.number(words[columns.position], "x"),
                            cell.number(words[columns.position + 1], "y"),
                            cell.number(words[columns.position + 2], "z")});
  }
  if (const std::string_view extra = next_filled_line(lines); !extra.empty()) {
    lines.fail(text::parse_integer(extra)
                   ? "a second frame starts here; keep only the frame to start from"
                   : fmt::format("the file goes on after the {} atoms that it announces", atoms));
  }
  return cell.finish();
}

}  // namespace zmelt::crystal
