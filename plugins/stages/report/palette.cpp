#include "palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace zmelt::report {
namespace {

/// Okabe and Ito's colours without the yellow, which is lost on white, and then Paul Tol's muted
/// ones.
constexpr std::array distinct_colours = {"0072B2", "D55E00", "009E73", "CC79A7", "E69F00",
                                         "56B4E9", "000000", "882255", "999933", "332288",
                                         "117733", "AA4499", "44AA99", "661100"};
/// More groups than this in one figure are taken to form a sequence, such as of temperatures.
constexpr std::size_t most_distinct = 11;
constexpr const char* data_grey = "707070";
/// Filled circle, square, triangle, diamond and inverted triangle, then open shapes.
constexpr std::array point_types = {7, 5, 9, 13, 11, 6, 4, 8};
constexpr std::array dash_types = {"solid", "(8,4)", "(2,3)", "(8,3,2,3)", "(14,4)"};

/// Viridis from 0 to 1, stopping short of its pale end.
std::string sequential_colour(double fraction) {
  constexpr std::array<std::array<double, 3>, 5> stops = {
      {{68, 1, 84}, {62, 74, 137}, {38, 130, 142}, {53, 183, 121}, {181, 222, 43}}};
  const double place = fraction * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  std::string colour;
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double level = std::lerp(stops[below][channel], stops[below + 1][channel],
                                   place - static_cast<double>(below));
    colour += fmt::format("{:02X}", std::lround(level));
  }
  return colour;
}

struct GroupUse {
  std::string group;
  bool has_bars = false;
  bool has_line = false;
  bool only_curves = true;
  bool has_points = false;
  std::set<const Figure*> figures = {};
};

void add_uses(const Figure& figure, std::vector<GroupUse>& uses) {
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      const auto known = std::ranges::find(uses, series.group, &GroupUse::group);
      GroupUse& use = known != uses.end() ? *known : uses.emplace_back(GroupUse{series.group});
      use.has_bars |= series.style == Series::Style::bars;
      use.has_line |= series.style == Series::Style::line;
      use.has_points |= series.style == Series::Style::points;
      use.only_curves &= series.style == Series::Style::points ||
                         (series.style == Series::Style::line && !is_noisy(series));
      use.figures.insert(&figure);
    }
  }
}

/// The first of the choices that has been used least.
template <class Choice, std::size_t count>
Choice least_used(const std::array<Choice, count>& choices, const auto& uses_of) {
  return *std::ranges::min_element(choices, {}, uses_of);
}

/// Adds a look for each use, unlike those that are there already as far as that can be.
void add_looks(const std::vector<GroupUse>& uses, std::vector<Look>& looks) {
  // A lone histogram is the backdrop of the curves over it.
  const bool backdrop =
      uses.size() + looks.size() > 1 && std::ranges::count(uses, true, &GroupUse::has_bars) == 1;
  for (const GroupUse& use : uses) {
    const auto used = [&](auto Look::*member) {
      return [&looks, member](const auto& choice) {
        return std::ranges::count(looks, choice, member);
      };
    };
    Look look{
        use.group,
        backdrop && use.has_bars ? data_grey : least_used(distinct_colours, used(&Look::colour)), 0,
        ""};
    if (use.has_points) {
      look.point_type = least_used(point_types, used(&Look::point_type));
    }
    // In a group of mixed styles, solid against dashed already has a meaning.
    if (use.has_line && use.only_curves) {
      look.dash_type = least_used(dash_types, used(&Look::dash_type));
    }
    looks.push_back(look);
  }
}

}  // namespace

bool is_noisy(const Series& series) {
  int turns = 0;
  for (std::size_t i = 2; i < series.y.size(); ++i) {
    turns += (series.y[i] - series.y[i - 1]) * (series.y[i - 1] - series.y[i - 2]) < 0 ? 1 : 0;
  }
  return series.style == Series::Style::line && turns > 25;
}

std::vector<Look> shared_looks(std::span<const MergedFigure> figures) {
  std::vector<GroupUse> uses;
  // The last stages hold the conclusion, and so get the clearest colours.
  for (std::size_t i = figures.size(); i > 0; --i) {
    if (const Figure& figure = figures[i - 1].figure; figure.role == Figure::Role::result) {
      add_uses(figure, uses);
    }
  }
  std::erase_if(uses,
                [](const GroupUse& use) { return use.group.empty() || use.figures.size() < 2; });
  std::vector<Look> looks;
  add_looks(uses, looks);
  return looks;
}

std::vector<Look> looks_of(const Figure& figure, std::span<const Look> shared) {
  std::vector<GroupUse> uses;
  add_uses(figure, uses);
  std::vector<Look> looks;
  std::erase_if(uses, [&](const GroupUse& use) {
    const auto known = std::ranges::find(shared, use.group, &Look::group);
    looks.insert(looks.end(), known, known == shared.end() ? known : known + 1);
    return known != shared.end();
  });
  add_looks(uses, looks);
  for (std::size_t i = 0; uses.size() > most_distinct && i < uses.size(); ++i) {
    looks[looks.size() - uses.size() + i].colour =
        sequential_colour(static_cast<double>(i) / static_cast<double>(uses.size() - 1));
  }
  for (Look& look : looks) {
    look.point_type = look.point_type == 0 ? point_types[0] : look.point_type;
    look.dash_type = look.dash_type.empty() ? dash_types[0] : look.dash_type;
  }
  return looks;
}

}  // namespace zmelt::report
