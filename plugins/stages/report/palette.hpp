// How each group of series looks. Colour is backed by point shapes and dash patterns.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "merge.hpp"

namespace zmelt::report {

struct Look {
  std::string group;
  /// As RRGGBB.
  std::string colour;
  /// gnuplot's point type, and its dash type for Style::line. While looks are being chosen, they
  /// are 0 and empty for a group that has no use for them.
  int point_type = 0;
  std::string dash_type = {};
};

/// For the groups that several result figures have, such as a model: each keeps one look.
std::vector<Look> shared_looks(std::span<const MergedFigure> figures);

/// One look for each of the figure's groups.
std::vector<Look> looks_of(const Figure& figure, std::span<const Look> shared);

/// Whether a line is a trace that swings to and fro, which is best drawn thin and pale.
bool is_noisy(const Series& series);

}  // namespace zmelt::report
