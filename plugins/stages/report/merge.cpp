#include "merge.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "plain_text.hpp"
#include "typeset.hpp"

namespace zmelt::report {
namespace {

bool same_numbers(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(
      a, b, [](double p, double q) { return p == q || (std::isnan(p) && std::isnan(q)); });
}

bool same_entry(const Series& a, const Series& b) {
  return a.label == b.label && a.style == b.style && a.group == b.group;
}

bool same_series(const Series& a, const Series& b) {
  return same_entry(a, b) && same_numbers(a.x, b.x) && same_numbers(a.y, b.y) &&
         same_numbers(a.low, b.low) && same_numbers(a.high, b.high);
}

/// For each added panel, its place in `figure`. No place is given twice, so that gaps and other
/// panels that are labelled alike pair off in order.
std::vector<std::size_t> find_places(Figure& figure, const Figure& added) {
  std::vector<std::size_t> places;
  for (const Panel& panel : added.panels) {
    const auto fits = [&](std::size_t place) {
      const Panel& known = figure.panels[place];
      return known.x_label == panel.x_label && known.y_label == panel.y_label &&
             known.title == panel.title && std::ranges::count(places, place) == 0;
    };
    std::size_t place = 0;
    while (place < figure.panels.size() && !fits(place)) {
      ++place;
    }
    if (place == figure.panels.size()) {
      figure.panels.emplace_back(panel).series.clear();
    }
    places.push_back(place);
  }
  return places;
}

void merge_into(Figure& figure, Figure added, const std::string& stage) {
  if (figure.caption.find(added.caption) == std::string::npos) {
    figure.caption += (figure.caption.empty() ? "" : " ") + added.caption;
  }
  const std::vector<std::size_t> places = find_places(figure, added);
  // Different data under one label could not be told apart, so the later takes its stage's name.
  std::set<std::string> clashing;
  for (std::size_t p = 0; p < places.size(); ++p) {
    for (const Series& known : figure.panels[places[p]].series) {
      std::erase_if(added.panels[p].series, [&](const Series& s) { return same_series(s, known); });
    }
    for (const Series& known : figure.panels[places[p]].series) {
      for (const Series& series : added.panels[p].series) {
        if (!series.label.empty() && same_entry(series, known)) {
          clashing.insert(series.group);
        }
      }
    }
  }
  const std::string suffix = " (" + stage + ")";
  for (std::size_t p = 0; p < places.size(); ++p) {
    for (Series& series : added.panels[p].series) {
      if (clashing.contains(series.group)) {
        series.group += suffix;
        series.label += series.label.empty() ? "" : suffix;
      }
      figure.panels[places[p]].series.push_back(std::move(series));
    }
  }
}

/// Returns whether the figure has any series.
bool fill_in_groups(Figure& figure) {
  bool any = false;
  for (Panel& panel : figure.panels) {
    for (Series& series : panel.series) {
      series.group = series.group.empty() ? series.label : series.group;
      any = true;
    }
  }
  return any;
}

}  // namespace

std::vector<MergedFigure> merged_figures(const std::vector<const StageResult*>& stages) {
  std::vector<MergedFigure> figures;
  for (const StageResult* stage : stages) {
    for (Figure figure : stage->figures) {
      if (!fill_in_groups(figure)) {
        continue;
      }
      const auto known = std::ranges::find(figures, figure.name, &MergedFigure::given_name);
      if (known == figures.end()) {
        figures.push_back({figure, figure.name, {stage}});
      } else {
        merge_into(known->figure, std::move(figure), stage->name);
        known->stages.push_back(stage);
      }
    }
  }
  std::set<std::string> taken;
  for (auto& [figure, given_name, contributors] : figures) {
    typeset(figure);
    const std::string stem = file_stem(figure.name);
    figure.name = stem;
    for (int copy = 2; !taken.insert(figure.name).second; ++copy) {
      figure.name = stem + "-" + std::to_string(copy);
    }
  }
  return figures;
}

}  // namespace zmelt::report
