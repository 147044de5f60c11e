// Gathers the stages' figures into the report's.
#pragma once

#include <vector>

#include "zmelt/stage.hpp"

namespace zmelt::report {

struct MergedFigure {
  Figure figure;
  /// The name that its stages gave it.
  std::string given_name;
  /// Those that contributed to it, in order.
  std::vector<const StageResult*> stages;
};

/// The figures in order of first mention, merged as figure.hpp describes. Those without any series
/// are left out. Names become distinct file stems, and every series has a `group` if it has a
/// label.
std::vector<MergedFigure> merged_figures(const std::vector<const StageResult*>& stages);

}  // namespace zmelt::report
