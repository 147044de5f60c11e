// Which formula a Stillinger-Weber or Tersoff file is for. LAMMPS does not check that: it drops the
// numbers that its style has no use for, and takes the others in its own order.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text/line_reader.hpp"

namespace zmelt::potential_files {

struct ThreeBodyFile {
  /// The pair styles of LAMMPS that its parameters fit. The likeliest is the first.
  std::vector<std::string> styles;
  /// Whether the file's name ends as is the custom for that one.
  bool is_named_so = false;
  /// In the order of first appearance.
  std::vector<std::string> elements = {};
};

/// By its first entry, or else by its name, so that a damaged file gets the right error.
bool is_three_body_file(text::LineReader& lines);
/// Throws InputError.
ThreeBodyFile read_three_body_file(text::LineReader& lines);

}  // namespace zmelt::potential_files
