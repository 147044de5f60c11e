// The report as one HTML page, which loads nothing and runs nothing.
#pragma once

#include <string>
#include <vector>

#include "gnuplot.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::report {

struct DrawnFigure {
  MergedFigure merged;
  Script script;
  Drawing drawing;
};

/// The warnings of `stages` include the report's own, if it is among them.
std::string page_of(const std::vector<const StageResult*>& stages,
                    const std::vector<DrawnFigure>& figures, const Value& provenance);

}  // namespace zmelt::report
