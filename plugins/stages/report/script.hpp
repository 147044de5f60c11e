// A figure as a gnuplot script and its data.
#pragma once

#include <string>

#include "palette.hpp"

namespace zmelt::report {

/// NAME.gp, which reads NAME.dat and writes NAME.svg in the current folder.
struct Script {
  std::string commands;
  std::string data;
  double width_px = 0;
};

/// `figure` comes from merged_figures.
Script script_of(const Figure& figure, const std::string& footer, std::span<const Look> shared);

}  // namespace zmelt::report
