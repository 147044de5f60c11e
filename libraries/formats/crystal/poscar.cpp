// VASP's POSCAR and CONTCAR, as specified at https://vasp.at/wiki/POSCAR
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

using Words = std::vector<std::string_view>;

Words poscar_words(std::string_view line) {
  return text::split_words(text::trim(line.substr(0, line.find_first_of("!#"))));
}

Words expect_words(text::LineReader& lines, std::string_view what) {
  while (const auto line = lines.next()) {
    if (Words words = poscar_words(*line); !words.empty()) {
      return words;
    }
  }
  lines.fail(fmt::format("the file ends before {}", what));
}

Vector3 expect_vector(text::LineReader& lines, const CellBuilder& cell, const std::string& what) {
  const Words words = expect_words(lines, what);
  if (words.size() < 3) {
    lines.fail(fmt::format("{} needs 3 numbers, but this line has {}", what, words.size()));
  }
  return {cell.number(words[0], "x"), cell.number(words[1], "y"), cell.number(words[2], "z")};
}

struct ScaledBox {
  Edges edges_A = {};
  /// Of the Cartesian components.
  Vector3 scales = {};
};

/// The scale is one factor, three factors, or minus the volume.
ScaledBox read_scaled_box(text::LineReader& lines, CellBuilder& cell) {
  const Words words = expect_words(lines, "the scaling factor");
  const bool three = words.size() >= 3 && text::parse_number(words[1]);
  ScaledBox box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    box.scales[axis] = cell.number(words[three ? axis : 0], "the scaling factor");
    if (three && box.scales[axis] <= 0) {
      lines.fail("three scaling factors must all be above 0");
    }
  }
  for (Vector3& edge : box.edges_A) {
    edge = expect_vector(lines, cell, "a lattice vector");
  }
  if (box.scales[0] < 0) {
    box.scales.fill(std::cbrt(-box.scales[0] / std::abs(signed_volume(box.edges_A))));
  }
  for (Vector3& edge : box.edges_A) {
    std::ranges::transform(edge, box.scales, edge.begin(), std::multiplies());
  }
  cell.set_box(box.edges_A, {});
  return box;
}

/// Atoms of one species that follow one another, up to the atom `end` of the file.
struct Block {
  Species species;
  std::size_t end = 0;
};

/// Files from VASP 4 have the counts without the names.
std::vector<Block> read_blocks(text::LineReader& lines, const CellBuilder& cell) {
  Words words = expect_words(lines, "the numbers of atoms");
  std::vector<std::string> names;
  if (!text::parse_number(words[0])) {
    for (const std::string_view word : words) {
      // VASP 6 writes the POTCAR's name and hash, as in "Fe_pv/5963f411". "Type_0" stays whole.
      const std::string_view stem = word.substr(0, word.find_first_of("_/"));
      names.emplace_back(atomic_number_in(stem) != 0 ? stem : word.substr(0, word.find('/')));
    }
    words = expect_words(lines, "the numbers of atoms");
  }
  std::vector<Block> blocks;
  for (std::size_t i = 0; i < words.size() && (i == 0 || text::parse_number(words[i])); ++i) {
    if (words[i] != "0") {
      const std::size_t end = (blocks.empty() ? 0 : blocks.back().end) + cell.atom_count(words[i]);
      blocks.push_back({i < names.size() ? Species{names[i]} : Species{"", i + 1},
                        cell.atom_count(std::to_string(end))});
    }
  }
  if (blocks.empty()) {
    lines.fail("the cell has no atoms");
  }
  return blocks;
}

/// The element of each block, if the words start with as many elements. A list such as "Si O" gives
/// them in its order if it opens the title, as ASE writes it for VASP 4. A formula such as "SiO2"
/// or a name such as "Al-Ni" has no order, so its counts must tell.
std::vector<int> elements_at_start(std::span<const std::string_view> words,
                                   const std::vector<Block>& blocks, bool is_list) {
  std::vector<FormulaPart> parts;
  bool has_counts = false;
  for (std::size_t used = 0; used < words.size() && parts.size() < blocks.size(); ++used) {
    const int symbol = atomic_number_of(words[used]);
    const std::vector<FormulaPart> more =
        symbol != 0 ? std::vector<FormulaPart>{{symbol}} : parse_formula(words[used]);
    if (more.empty()) {
      return {};
    }
    is_list = is_list && more.size() == 1;
    has_counts = has_counts || symbol == 0;
    parts.insert(parts.end(), more.begin(), more.end());
  }
  if (parts.size() != blocks.size()) {
    return {};
  }
  const double sum =
      std::accumulate(parts.begin(), parts.end(), 0.0,
                      [](double so_far, const FormulaPart& part) { return so_far + part.count; });
  std::vector<int> elements;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const double share = static_cast<double>(blocks[i].end - (i == 0 ? 0 : blocks[i - 1].end)) /
                         static_cast<double>(blocks.back().end);
    const auto fits = [&](const FormulaPart& part) {
      return !has_counts || std::abs(part.count / sum / share - 1) < 0.02;
    };
    if (is_list && fits(parts[i])) {
      elements.push_back(parts[i].atomic_number);
    } else if (std::ranges::count_if(parts, fits) == 1) {
      elements.push_back(std::ranges::find_if(parts, fits)->atomic_number);
    } else {
      return {};
    }
  }
  return elements;
}

std::vector<int> elements_in_title(std::string title, const std::vector<Block>& blocks) {
  const Words given = poscar_words(title);
  const bool opens_with_name = !given.empty() && given[0].find_first_of("-_") != std::string::npos;
  std::ranges::replace_if(
      title,
      [](char letter) {
        return std::string_view("-_,;:()").find(letter) != std::string_view::npos;
      },
      ' ');
  const Words words = poscar_words(title);
  // One symbol among other words may be prose, as in "In plane", and so may two in lower case.
  for (std::size_t first = 0; first < words.size() && (blocks.size() > 1 || words.size() == 1);
       ++first) {
    if (first == 0 || (words[first][0] >= 'A' && words[first][0] <= 'Z')) {
      if (auto elements = elements_at_start(std::span(words).subspan(first), blocks,
                                            first == 0 && !opens_with_name);
          !elements.empty()) {
        return elements;
      }
    }
  }
  return {};
}

/// Only a keyword's first letter counts.
bool read_whether_cartesian(text::LineReader& lines) {
  const auto letter = [&] {
    return text::lower_case(expect_words(lines, "the line \"Direct\" or \"Cartesian\"")[0])[0];
  };
  char mode = letter();
  mode = mode == 's' ? letter() : mode;
  if (mode < 'a' || mode > 'z') {
    lines.fail(R"(expected "Direct" or "Cartesian")");
  }
  return mode == 'c' || mode == 'k';
}

}  // namespace

Crystal read_poscar(text::LineReader& lines) {
  CellBuilder cell(lines);
  const std::string title(lines.next().value_or(""));
  const ScaledBox box = read_scaled_box(lines, cell);
  std::vector<Block> blocks = read_blocks(lines, cell);
  // Beside a line of elements, a title is only a name.
  if (std::ranges::all_of(blocks, [](const Block& block) {
        return atomic_number_in(block.species.element) == 0;
      })) {
    const std::vector<int> elements = elements_in_title(title, blocks);
    for (std::size_t i = 0; i < elements.size(); ++i) {
      blocks[i].species.atomic_number_in_title = elements[i];
    }
  }
  const std::size_t atoms = blocks.back().end;
  const bool cartesian = read_whether_cartesian(lines);
  for (std::size_t atom = 0; atom < atoms; ++atom) {
    const Vector3 given = expect_vector(lines, cell, fmt::format("atom {} of {}", atom + 1, atoms));
    Vector3 position_A = {};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      position_A[axis] = cartesian
                             ? given[axis] * box.scales[axis]
                             : given[0] * box.edges_A[0][axis] + given[1] * box.edges_A[1][axis] +
                                   given[2] * box.edges_A[2][axis];
    }
    cell.add_atom(std::ranges::upper_bound(blocks, atom, {}, &Block::end)->species, position_A);
  }
  // Velocities may follow, but only after an empty line or a keyword.
  const Words next = poscar_words(lines.next().value_or(""));
  if (!next.empty() && text::parse_number(next[0])) {
    lines.fail(fmt::format("the file goes on after the {} atoms that it announces", atoms));
  }
  if (next.size() > 1 && next[1].starts_with("configuration")) {
    lines.fail("a second frame starts here; keep only the frame to start from");
  }
  return cell.finish();
}

}  // namespace zmelt::crystal
