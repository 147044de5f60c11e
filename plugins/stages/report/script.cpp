#include "script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "layout.hpp"
#include "palette.hpp"
#include "plain_text.hpp"

namespace zmelt::report {
namespace {

using Style = Series::Style;

constexpr std::size_t most_cloud_points = 1000;

constexpr const char* preamble = R"(# Run "gnuplot {0}.gp" in this folder to redraw {0}.svg.
set encoding utf8
width = {1:.1f}; height = {2:.1f}
set terminal svg size width,height dynamic noenhanced font "sans-serif,{3}" background "white"
set output "{0}.svg"
data = "{0}.dat"

# Places are in pixels from the top left.
X(x) = x / width; Y(y) = 1 - y / height
# On a logarithmic axis, an interval or a step that falls to zero leaves through the bottom.
floored(y) = y <= 0 ? below : y
unset key
set border linecolor rgb "#555555"
set tics nomirror scale 0.6 textcolor rgb "#222222"
set grid linetype 1 linewidth 0.6 linecolor rgb "#E6E6E6"
set errorbars 0.5
set clip two

# One style for each group of series.
)";

/// gnuplot would read digits alone as an integer, which may overflow.
std::string real(double value) {
  const std::string digits = fmt::format("{:.15g}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

std::string cell(const std::vector<double>& values, std::size_t i) {
  return i < values.size() && std::isfinite(values[i]) ? fmt::format("{:.15g}", values[i]) : "NaN";
}

std::string place(double x, double y) { return fmt::format("screen X({:g}),Y({:g})", x, y); }

class Writer {
 public:
  Writer(const Figure& figure, const Layout& layout, std::span<const Look> shared)
      : layout_(layout), looks_(looks_of(figure, shared)) {
    script_.width_px = layout.width;
    script_.commands =
        fmt::format(preamble, figure.name, layout.width, layout.height, tick_font_px);
    for (std::size_t i = 0; i < looks_.size(); ++i) {
      say(R"(colour{0} = 0x{1}; set style line {0} lc rgb colour{0} lw 1.8 pt {2} dt {3})", i + 1,
          looks_[i].colour, looks_[i].point_type, looks_[i].dash_type);
    }
    say("pale = 0x70000000\n\nset multiplot");
    annotate(layout.labels, layout.legend);
    for (const Frame& frame : layout.frames) {
      draw(frame);
    }
    say("unset multiplot\nunset output");
  }

  const Script& script() const { return script_; }

 private:
  template <class... Arguments>
  void say(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    script_.commands += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  std::ptrdiff_t style_number(const Series& series) const {
    return std::ranges::find(looks_, series.group, &Look::group) - looks_.begin() + 1;
  }

  /// The options that draw a series' line or points, in the plot and in the legend.
  std::string pen(const Series& series) const {
    const auto number = style_number(series);
    if (series.style == Style::points) {
      // Crowded points would hide a line of their own colour.
      return series.x.size() > 60
                 ? fmt::format("ls {0} lc rgb pale + colour{0} lw 1 ps 0.55", number)
                 : fmt::format("ls {} lw 1 ps 0.8", number);
    }
    if (series.style == Style::cloud) {
      return fmt::format("lc rgb pale + colour{} pt 7 ps 0.3", number);
    }
    if (is_noisy(series)) {
      return fmt::format("lc rgb pale + colour{} lw 0.7", number);
    }
    return fmt::format("ls {}{}", number, series.style == Style::dashed ? " dt (6,5)" : "");
  }

  std::string fill(const Series& series) const {
    return fmt::format("fc rgb colour{} fs transparent solid {} noborder", style_number(series),
                       series.style == Style::bars ? 0.45 : 0.2);
  }

  void annotate(std::vector<Label> labels, const std::vector<LegendEntry>& legend) {
    for (const auto& [series, x, y, lines] : legend) {
      const double end = x + legend_sample_px - 6;
      const bool dots = series->style == Style::points || series->style == Style::cloud;
      if (series->style == Style::bars ||
          (!dots && series->style != Style::steps && has_interval(*series))) {
        say("set object rectangle from {} to {} noclip {}", place(x, y + 5), place(end, y - 5),
            fill(*series));
      }
      if (dots) {
        // Larger than in the plot, so that its shape and colour can be made out.
        say("set label at {} point ls {} lw 1 ps 1.1", place((x + end) / 2, y),
            style_number(*series));
      } else if (series->style != Style::bars) {
        say("set arrow from {} to {} nohead front {}", place(x, y), place(end, y),
            is_noisy(*series) ? fmt::format("ls {}", style_number(*series)) : pen(*series));
      }
      for (std::size_t i = 0; i < lines.size(); ++i) {
        labels.push_back({lines[i], x + legend_sample_px,
                          y + legend_line_px * static_cast<double>(i), legend_font_px, "left"});
      }
    }
    for (const Label& label : labels) {
      say(R"(set label {} at {} {} font ",{}")", gnuplot_string(label.text),
          place(label.x, label.y), label.options, label.font_px);
    }
  }

  void set_axis(char name, const Axis& axis, bool labelled, const char* options) {
    say("set {}range [{}:{}]", name, real(axis.low), real(axis.high));
    if (axis.log) {
      say("set logscale {}", name);
    }
    if (axis.ticks.empty()) {
      say("set {}tics (\"\" {})", name, real(axis.low));
      return;
    }
    std::vector<std::string> ticks;
    ticks.reserve(axis.ticks.size());
    for (const Tick& tick : axis.ticks) {
      ticks.push_back(fmt::format("\"{}\" {}", labelled ? tick.label : "", real(tick.value)));
    }
    say("set {}tics {} ({})", name, options, fmt::join(ticks, ", "));
  }

  /// Adds the series to the data file, and returns how a plot command names it.
  std::string add_block(const Panel& panel, const Series& series) {
    const bool interval = !series.low.empty() || !series.high.empty();
    script_.data +=
        fmt::format("# index: {}\n# panel: {}\n# series: {}\n# columns: {}; {}{}\n", blocks_,
                    one_line(panel.title), one_line(series.label), one_line(panel.x_label),
                    one_line(panel.y_label), interval ? "; low; high" : "");
    // gnuplot does not count a block with no rows, which would shift every later index.
    for (std::size_t i = 0; i < std::max<std::size_t>(series.x.size(), 1); ++i) {
      script_.data += cell(series.x, i) + ' ' + cell(series.y, i);
      script_.data += interval ? ' ' + cell(series.low, i) + ' ' + cell(series.high, i) : "";
      script_.data += '\n';
    }
    script_.data += "\n\n";
    return fmt::format("data index {}", blocks_++);
  }

  /// Fills go `behind` the lines and points of every series, and so do noisy traces.
  void add_clauses(const Panel& panel, const Series& series, std::vector<std::string>& behind,
                   std::vector<std::string>& front) {
    const std::string block = add_block(panel, series);
    if (!has_drawn_point(panel, series)) {
      return;
    }
    const auto add = [&](std::vector<std::string>& layer, const std::string& columns,
                         const char* style, const std::string& options) {
      layer.push_back(fmt::format("{} using {} with {} {}", block, columns, style, options));
    };
    // gnuplot would draw an error bar with a missing end to the edge of the plot.
    const std::string whole = "($3 <= $4 ? $1 : NaN):";
    const char* const ends = panel.log_y ? "(floored($3)):4" : "3:4";
    if (series.style == Style::bars) {
      add(behind, fmt::format("1:2:({})", real(bar_width(series))), "boxes", fill(series));
    } else if (series.style == Style::cloud) {
      const std::size_t stride = (series.x.size() - 1) / most_cloud_points + 1;
      add(behind, fmt::format("1:2 every {}", stride), "points", pen(series));
    } else if (series.style == Style::points || series.x.size() == 1) {
      if (has_interval(series)) {
        add(front, whole + "2:" + ends, "yerrorbars",
            fmt::format("lc rgb colour{} lw 1 pt -1", style_number(series)));
      }
      add(front, "1:2", "points", pen(series));
    } else if (series.style == Style::steps) {
      add(front, panel.log_y ? "1:(floored($2))" : "1:2", "steps", pen(series));
    } else {
      if (has_interval(series)) {
        add(behind, whole + ends, "filledcurves", fill(series));
      }
      add(is_noisy(series) ? behind : front, "1:2", "lines", pen(series));
    }
  }

  void draw(const Frame& frame) {
    say("\n# Row {}, column {}", frame.row + 1, frame.column + 1);
    say("set lmargin at screen X({:g}); set rmargin at screen X({:g})", frame.left,
        frame.left + frame.width);
    say("set tmargin at screen Y({:g}); set bmargin at screen Y({:g})", frame.top,
        frame.top + frame.height);
    set_axis('x', frame.x, frame.labels_x,
             layout_.pair_plot ? "rotate by 90 right offset 0,0.2" : "offset 0,0.2");
    set_axis('y', frame.y, frame.labels_y, "offset 0.4,0");
    if (frame.y.log) {
      say("below = {}", real(frame.y.low * std::max(frame.y.low / frame.y.high, 1e-9)));
    }
    annotate(frame.labels, frame.legend);
    std::vector<std::string> clauses;
    std::vector<std::string> front;
    for (const Series& series : frame.panel->series) {
      add_clauses(*frame.panel, series, clauses, front);
    }
    clauses.insert(clauses.end(), front.begin(), front.end());
    if (clauses.empty()) {
      clauses.emplace_back("NaN");
    }
    say("plot {}", fmt::join(clauses, ", \\\n     "));
    say("unset label; unset arrow; unset object; unset logscale");
  }

  const Layout& layout_;
  std::vector<Look> looks_;
  Script script_;
  int blocks_ = 0;
};

}  // namespace

Script script_of(const Figure& figure, const std::string& footer, std::span<const Look> shared) {
  const Layout layout = lay_out(figure, footer);
  return Writer(figure, layout, shared).script();
}

}  // namespace zmelt::report
