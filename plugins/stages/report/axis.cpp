#include "axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "plain_text.hpp"

namespace zmelt::report {
namespace {

constexpr std::array<double, 3> round_factors = {1, 2, 5};

int decade_of(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-12)); }

/// `value` down to the digit of 10^`last_decade`, with an exponent if `size` is far from 1.
std::string tick_label(double value, int last_decade, double size) {
  if (value == 0) {
    return "0";
  }
  if (size >= 1e-4 && size < 1e6) {
    return fmt::format("{:.{}f}", value, std::max(-last_decade, 0));
  }
  const int decade = decade_of(std::abs(value));
  return fmt::format("{:.{}f}e{}", value / std::pow(10.0, decade),
                     std::max(decade - last_decade, 0), decade);
}

std::vector<Tick> even_ticks(const Axis& axis, double step) {
  const double size = std::max(std::abs(axis.low), std::abs(axis.high));
  const double first = std::ceil(axis.low / step);
  std::vector<Tick> ticks;
  for (int i = 0; (first + i) * step <= axis.high; ++i) {
    const double value = (first + i) * step;
    ticks.push_back({value, tick_label(value, decade_of(step), size)});
  }
  return ticks;
}

/// Every `stride`-th power of ten, times the first `factors` of the round factors.
std::vector<Tick> decade_ticks(const Axis& axis, int stride, std::size_t factors) {
  const double size = axis.low < 1e-4 ? axis.low : axis.high;
  std::vector<Tick> ticks;
  for (int decade = decade_of(axis.low); decade <= decade_of(axis.high); ++decade) {
    for (std::size_t f = 0; f < factors && decade % stride == 0; ++f) {
      const double value = round_factors[f] * std::pow(10.0, decade);
      if (value >= axis.low && value <= axis.high) {
        ticks.push_back({value, tick_label(value, decade, value == 1 ? 1 : size)});
      }
    }
  }
  return ticks;
}

/// From dense to sparse.
std::vector<std::vector<Tick>> tick_choices(const Axis& axis) {
  std::vector<std::vector<Tick>> choices;
  if (axis.log && axis.high > 10 * axis.low) {
    choices.push_back(decade_ticks(axis, 1, round_factors.size()));
    for (const int stride : {1, 2, 3, 5, 10, 20, 50, 100}) {
      choices.push_back(decade_ticks(axis, stride, 1));
    }
    return choices;
  }
  const int top = decade_of(axis.high - axis.low);
  for (int decade = top - 1; decade <= top; ++decade) {
    for (const double factor : round_factors) {
      choices.push_back(even_ticks(axis, factor * std::pow(10.0, decade)));
    }
  }
  return choices;
}

}  // namespace

bool Axis::admits(double value) const {
  // The limits leave room for margins without overflow.
  return std::abs(value) < 1e290 && (!log || value > 1e-290);
}

void Axis::cover(double value) {
  if (admits(value)) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
}

void Axis::pad() {
  if (low > high) {
    low = high = 1;
  }
  const double size = std::max(std::abs(low), std::abs(high));
  const bool constant = high - low <= std::max(1e-11 * size, 1e-290);
  if (log) {
    const double factor = constant ? 2 : std::exp(0.04 * (std::log(high) - std::log(low)));
    low /= std::min(factor, 1e6);
    high *= std::min(factor, 1e6);
  } else if (constant) {
    const double margin = size > 1e-280 ? size / 10 : 1;
    low -= margin;
    high += margin;
  } else {
    const double margin = 0.04 * (high - low);
    low -= low == 0 ? 0 : margin;
    high += margin;
  }
}

void Axis::choose_ticks(double length_px, bool side_by_side) {
  const auto scaled = [this](double value) { return log ? std::log(value) : value; };
  const double px_per_unit = length_px / (scaled(high) - scaled(low));
  for (std::vector<Tick>& choice : tick_choices(*this)) {
    // One tick gives no scale, so crowded ticks are the lesser evil.
    if (choice.size() < 2 && !ticks.empty()) {
      return;
    }
    ticks = std::move(choice);
    const double needed_px = side_by_side ? std::max(widest_label_px() + 14, 40.0)
                                          : std::clamp(length_px / 7, 20.0, 40.0);
    const auto crowded = [&](const Tick& a, const Tick& b) {
      return (scaled(b.value) - scaled(a.value)) * px_per_unit < needed_px;
    };
    if (std::ranges::adjacent_find(ticks, crowded) == ticks.end()) {
      return;
    }
  }
}

double Axis::widest_label_px() const {
  double widest = 0;
  for (const Tick& tick : ticks) {
    widest = std::max(widest, text_width(tick.label, tick_font_px));
  }
  return widest;
}

bool is_drawn(const Panel& panel, const Series& series, std::size_t i) {
  return i < series.y.size() && Axis{panel.log_x}.admits(series.x[i]) &&
         Axis{panel.log_y}.admits(series.y[i]);
}

bool has_drawn_point(const Panel& panel, const Series& series) {
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    if (is_drawn(panel, series, i)) {
      return true;
    }
  }
  return false;
}

bool has_interval(const Series& series) {
  for (std::size_t i = 0; i < std::min(series.low.size(), series.high.size()); ++i) {
    if (std::isfinite(series.low[i]) && std::isfinite(series.high[i])) {
      return true;
    }
  }
  return false;
}

double bar_width(const Series& series) {
  for (std::size_t i = 1; i < series.x.size(); ++i) {
    const double width = std::abs(series.x[i] - series.x[i - 1]);
    if (std::isfinite(width) && width > 0) {
      return width;
    }
  }
  return 1;
}

void cover_panel(const Panel& panel, Axis& x, Axis& y) {
  for (const Series& series : panel.series) {
    const bool bars = series.style == Series::Style::bars;
    const double half_width = bars ? bar_width(series) / 2 : 0;
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      if (!is_drawn(panel, series, i)) {
        // A step holds until the next x, whatever comes then.
        if (series.style == Series::Style::steps && i > 0 && is_drawn(panel, series, i - 1)) {
          x.cover(series.x[i]);
        }
        continue;
      }
      x.cover(series.x[i] - half_width);
      x.cover(series.x[i] + half_width);
      y.cover(series.y[i]);
      y.cover(bars ? 0 : series.y[i]);
      if (i < series.low.size() && i < series.high.size()) {
        y.cover(series.low[i]);
        y.cover(series.high[i]);
      }
    }
  }
}

}  // namespace zmelt::report
