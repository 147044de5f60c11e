// A figure as data. Any stage may describe figures; the report stage draws them.
#pragma once

#include <string>
#include <vector>

namespace zmelt {

struct Series {
  enum class Style {
    points,  ///< with error bars where `low` and `high` are given
    line,    ///< within a band where `low` and `high` are given
    dashed,
    steps,  ///< each y holds until the next x
    bars,   ///< a histogram, with x at the centres of equal bins
    cloud,  ///< many small points
  };

  /// The legend's entry; empty for none.
  std::string label;
  Style style = Style::line;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> low = {};
  std::vector<double> high = {};
  /// Series of one group share a colour, in every result figure. Empty means the label.
  std::string group = {};
};

struct Panel {
  /// Labels carry their units: "Waiting time (ps)".
  std::string x_label;
  std::string y_label;
  std::vector<Series> series = {};
  std::string title = {};
  bool log_x = false;
  bool log_y = false;
  /// As high as it is wide, for a picture.
  bool square = false;
};

struct Figure {
  enum class Role {
    result,      ///< it stands beside its stage's findings
    diagnostic,  ///< it is folded away below them
    warning,     ///< a diagnostic that shows what a warning is about, and so is not folded
  };

  /// The file's name without its ending. Figures of one name from several stages are drawn as
  /// one: panels with equal labels and titles merge, and a series that repeats is drawn once.
  std::string name;
  std::string title;
  std::string caption;
  /// Laid out in rows of `columns`. A panel with no series leaves a gap.
  std::vector<Panel> panels = {};
  int columns = 1;
  Role role = Role::result;
};

}  // namespace zmelt
