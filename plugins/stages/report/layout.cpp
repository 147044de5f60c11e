#include "layout.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "plain_text.hpp"

namespace zmelt::report {
namespace {

constexpr double edge_px = 8;
constexpr double label_font_px = 12;
constexpr double label_line_px = 16;
constexpr double panel_gap_px = 14;

bool has_cloud(const Panel& panel) {
  return std::ranges::count(panel.series, Series::Style::cloud, &Series::style) > 0;
}

bool is_pair_plot(const std::vector<Frame>& frames) {
  const auto disagree = [](const std::string& a, const std::string& b) {
    return !a.empty() && !b.empty() && a != b;
  };
  for (const Frame& a : frames) {
    for (const Frame& b : frames) {
      const bool in_row = a.row == b.row && has_cloud(*a.panel) && has_cloud(*b.panel);
      if (a.column > a.row || a.x.log || a.y.log ||
          (a.column == b.column && disagree(a.panel->x_label, b.panel->x_label)) ||
          (in_row && disagree(a.panel->y_label, b.panel->y_label))) {
        return false;
      }
    }
  }
  return std::ranges::any_of(frames, [](const Frame& f) { return f.column > 0; }) &&
         std::ranges::any_of(frames, [](const Frame& f) { return has_cloud(*f.panel); });
}

void share_axes(std::vector<Frame>& frames) {
  for (Frame& frame : frames) {
    for (const Frame& other : frames) {
      if (other.column == frame.column) {
        frame.x.cover(other.x.low);
        frame.x.cover(other.x.high);
        frame.labels_x &= other.row <= frame.row;
      }
      if (other.row == frame.row && has_cloud(*other.panel) && has_cloud(*frame.panel)) {
        frame.y.cover(other.y.low);
        frame.y.cover(other.y.high);
      }
    }
    frame.labels_y = frame.column == 0;
  }
}

/// Adds wrapped lines below `top`, and returns their bottom.
double add_lines(std::vector<Label>& labels, const std::string& text, double x, double top,
                 double width, double font_px, const std::string& options) {
  const double line_px = font_px + 4;
  for (const std::string& line : wrap(text, font_px, width)) {
    labels.push_back({line, x, top + line_px / 2, font_px, options});
    top += line_px;
  }
  return top;
}

std::vector<std::string> y_label_lines(const Frame& frame) {
  return wrap(frame.panel->y_label, label_font_px, frame.height + 4);
}

/// The room that the y ticks and label take beside a frame.
double y_margin(const Frame& frame) {
  const auto lines = static_cast<double>(y_label_lines(frame).size());
  return frame.labels_y ? frame.y.widest_label_px() + 16 + lines * label_line_px : 0;
}

/// Sets each frame's size, left side and ticks. Returns the margin left of a labelled frame.
double place_columns(Layout& layout, std::size_t columns) {
  const auto count = static_cast<double>(columns);
  const bool one_row = layout.frames.back().row == layout.frames.front().row;
  const double plain_height = columns == 1   ? (one_row ? 340 : 170)
                              : columns == 2 ? (one_row ? 290 : 210)
                                             : (one_row ? 230 : 170);
  double margin = 0;
  // The last x tick's label may reach past its frame by half its width.
  double overhang = 12;
  for (Frame& frame : layout.frames) {
    frame.height =
        layout.pair_plot ? std::min(std::floor((layout.width - 180) / count), 260.0) : plain_height;
    frame.y.choose_ticks(frame.height, false);
    frame.x.choose_ticks(layout.width / count, true);
    margin = std::max({margin, y_margin(frame), frame.x.widest_label_px() / 2});
    overhang = std::max(overhang, frame.x.widest_label_px() / 2);
  }
  const double gap = layout.pair_plot ? panel_gap_px : margin + overhang + 4;
  const double width = (layout.width - edge_px - margin - overhang - (count - 1) * gap) / count;
  for (Frame& frame : layout.frames) {
    frame.width = std::floor(width);
    frame.left = std::floor(edge_px + margin + static_cast<double>(frame.column) * (width + gap));
    frame.x.choose_ticks(frame.width, !layout.pair_plot);
    frame.height = frame.panel->square ? frame.width : frame.height;
  }
  return margin;
}

/// Adds the axes' labels, and returns the bottom of the lowest.
double label_axes(Frame& frame, double margin, double x_ticks_px) {
  const double middle = frame.top + frame.height / 2;
  if (frame.labels_y) {
    double x = frame.left - std::min(margin, y_margin(frame)) + label_line_px / 2;
    for (const std::string& line : y_label_lines(frame)) {
      frame.labels.push_back({line, x, middle, label_font_px, "center rotate by 90"});
      x += label_line_px;
    }
  }
  const double centre = frame.left + frame.width / 2;
  const Panel& panel = *frame.panel;
  if (std::ranges::none_of(panel.series,
                           [&](const Series& s) { return has_drawn_point(panel, s); })) {
    frame.labels.push_back({"No values to draw", centre, middle, label_font_px, "center"});
    frame.x.ticks.clear();
    frame.y.ticks.clear();
  }
  const double bottom = frame.top + frame.height;
  return frame.labels_x ? add_lines(frame.labels, panel.x_label, centre, bottom + x_ticks_px,
                                    frame.width, label_font_px, "center")
                        : bottom;
}

/// Places titles, legends and frames below `top`, and returns the row's bottom.
double place_row(std::span<Frame> row, const Figure& figure, const Legends& legends, double top,
                 double margin, bool pair_plot) {
  double frame_top = top;
  double x_ticks_px = 24;
  for (Frame& frame : row) {
    const double below_title = add_lines(frame.labels, frame.panel->title, frame.left, top,
                                         frame.width, label_font_px + 1, "left");
    const auto& entries = legends.own[static_cast<std::size_t>(frame.panel - figure.panels.data())];
    const double bottom = place_legend(entries, frame.left, below_title, frame.width, frame.legend);
    frame_top = std::max(frame_top, bottom > top ? bottom + 6 : top);
    x_ticks_px = std::max(x_ticks_px, pair_plot ? frame.x.widest_label_px() + 14 : 0);
  }
  double bottom = frame_top;
  for (Frame& frame : row) {
    frame.top = frame_top;
    bottom = std::max(bottom, label_axes(frame, margin, x_ticks_px));
  }
  return bottom;
}

}  // namespace

Layout lay_out(const Figure& figure, const std::string& footer) {
  Layout layout;
  const auto given_columns = static_cast<std::size_t>(std::max(figure.columns, 1));
  std::size_t columns = 1;
  for (std::size_t p = 0; p < figure.panels.size(); ++p) {
    const Panel& panel = figure.panels[p];
    if (!panel.series.empty()) {
      Frame& frame = layout.frames.emplace_back(
          Frame{&panel, p / given_columns, p % given_columns, {panel.log_x}, {panel.log_y}});
      cover_panel(panel, frame.x, frame.y);
      columns = std::max(columns, frame.column + 1);
    }
  }
  layout.pair_plot = is_pair_plot(layout.frames);
  if (layout.pair_plot) {
    share_axes(layout.frames);
  }
  for (Frame& frame : layout.frames) {
    frame.x.pad();
    frame.y.pad();
  }
  const double least_column_px = layout.pair_plot ? 120 : 240;
  layout.width =
      columns == 1 ? 680 : std::max(960.0, least_column_px * static_cast<double>(columns));
  const double margin = place_columns(layout, columns);

  const double inner = layout.width - 2 * edge_px;
  const Legends legends = legends_of(figure);
  double top = add_lines(layout.labels, figure.title, edge_px, edge_px, inner, 15, "left") + 6;
  top = place_legend(legends.shared, edge_px, top, inner, layout.legend);
  top += legends.shared.empty() ? 2 : 10;
  for (auto first = layout.frames.begin(); first != layout.frames.end();) {
    const auto end = std::find_if(first, layout.frames.end(),
                                  [&](const Frame& frame) { return frame.row != first->row; });
    top = place_row({first, end}, figure, legends, top, margin, layout.pair_plot);
    top += panel_gap_px;
    first = end;
  }
  layout.height = edge_px + add_lines(layout.labels, footer, layout.width - edge_px, top - 6, inner,
                                      10, "right textcolor rgb \"#666666\"");
  return layout;
}

}  // namespace zmelt::report
