// Which legend lists a series, and where its entries go. Legends stand outside the plots.
#pragma once

#include <string>
#include <vector>

#include "zmelt/figure.hpp"

namespace zmelt::report {

inline constexpr double legend_font_px = 11;
inline constexpr double legend_line_px = 16;
inline constexpr double legend_sample_px = 46;

struct LegendEntry {
  const Series* series = nullptr;
  /// The sample's left end and the middle of the first line, in pixels from the top left.
  double x = 0;
  double y = 0;
  std::vector<std::string> lines;
};

struct Legends {
  /// Entries that several panels have in common.
  std::vector<const Series*> shared;
  /// For each panel, the rest of its entries.
  std::vector<std::vector<const Series*>> own;
};

/// The result points into `figure`.
Legends legends_of(const Figure& figure);

/// Lays entries out in columns below `top`, adds them to `placed`, and returns their bottom.
double place_legend(const std::vector<const Series*>& entries, double left, double top,
                    double width, std::vector<LegendEntry>& placed);

}  // namespace zmelt::report
