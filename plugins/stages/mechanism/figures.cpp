#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "analysis.hpp"
#include "atoms/box.hpp"
#include "atoms/vectors.hpp"
#include "statistics/prediction.hpp"

namespace zmelt::mechanism {
namespace {

using Style = Series::Style;
constexpr const char* time_label = "Time from the melt (ps)";

Series band(const char* label, std::span<const double> times_ps, const Aligned& aligned,
            Interval AlignedPoint::*part) {
  Series series{label, Style::line, {}, {}};
  for (std::size_t i = 0; i < times_ps.size(); ++i) {
    statistics::add_point(series, times_ps[i], aligned[i].*part);
  }
  return series;
}

Figure aligned_figure(const Analysis& analysis, const std::string& stage) {
  Figure figure{stage + "-aligned",
                fmt::format("Melts aligned at their waiting times ({})", stage),
                "Means over the melts, with 90% bands. Each melt's controls are the runs that were "
                "still solid when it melted, at the same moment of theirs.",
                {},
                2};
  const auto add = [&](const char* label, const Aligned& aligned, bool logarithmic) {
    Series controls =
        band("Controls", analysis.times_from_melt_ps, aligned, &AlignedPoint::control_mean);
    // Melts share their controls, so a band from their spread would be too narrow.
    controls.low = controls.high = {};
    controls.style = Style::dashed;
    figure.panels.push_back(
        {time_label,
         label,
         {band("Melts", analysis.times_from_melt_ps, aligned, &AlignedPoint::mean), controls},
         "",
         false,
         logarithmic});
  };
  add("Temperature (K)", analysis.temperature, false);
  for (const Precursor* precursor : analysis.precursors()) {
    add(precursor->label, precursor->aligned, true);
  }
  return figure;
}

Figure prediction_figure(const Analysis& analysis, const std::string& stage) {
  const std::vector<double>& all_ps = analysis.times_from_melt_ps;
  const std::span before_ps(all_ps.begin(), std::ranges::upper_bound(all_ps, 0));
  std::vector<Panel> panels;
  for (const Precursor* precursor : analysis.precursors()) {
    panels.push_back(
        {time_label,
         "Concordance",
         {band("Melts", before_ps, precursor->aligned, &AlignedPoint::concordance),
          {"No prediction", Style::dashed, {all_ps.front(), 0}, {0.5, 0.5}, {}, {}, "Controls"}},
         precursor->label});
  }
  Panel rate{"1 + vacancies", "Rate of melting (1/ps)", {}, "", true, true};
  for (const auto& [lead_ps, bins] : analysis.hazards) {
    Series& series = rate.series.emplace_back(
        Series{fmt::format("{:g} ps later", lead_ps), Style::points, {}, {}});
    for (const HazardBin& bin : bins) {
      if (bin.melts > 0) {
        statistics::add_point(series, 1 + bin.mean_vacancies, bin.rate_per_ps);
      }
    }
  }
  panels.push_back(std::move(rate));
  return {stage + "-prediction", fmt::format("What predicts a melt ({})", stage),
          "The concordance is the chance that a crystal which melts has more of a measure than one "
          "that outlasts it. The last panel has the rate of melting some time after a crystal had "
          "so many vacancies, where any melt followed. Bands and bars are 90% intervals.",
          panels, 2};
}

/// The shift that brings the middle of a cluster to the middle of the box.
Vector3 centring_shift_A(const View& view) {
  Vector3 shift_A = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double per_A = 2 * std::numbers::pi / view.box_A[axis];
    std::complex<double> sum = 0;
    for (const Vector3& r : view.cluster_A) {
      sum += std::polar(1.0, per_A * r[axis]);
    }
    shift_A[axis] = std::arg(-sum) / per_A;
  }
  return shift_A;
}

Figure views_figure(const Repeat& repeat, const std::string& stage) {
  const std::vector<View>& views = repeat.history.views;
  Figure figure{
      stage + "-views",
      fmt::format("One melt from the side ({})", stage),
      fmt::format("Run {} at T₀ = {:g} K, which has the median waiting time, {:.4g} ps. The "
                  "periodic cell is seen along z, centred on the liquid. The stage \"trajectory\" "
                  "makes a movie of the same run.",
                  repeat.run.index, repeat.run.initial_temperature_K, repeat.run.waiting_time_ps),
      {},
      3};
  // Later, the liquid fills the cell and has no middle.
  const auto unlike_a_nucleus = [](const View& view) {
    return std::abs(4 * std::ssize(view.cluster_A) - std::ssize(view.others_A));
  };
  const Vector3 shift_A = centring_shift_A(*std::ranges::min_element(views, {}, unlike_a_nucleus));
  for (const View& view : views) {
    Panel& panel = figure.panels.emplace_back(
        Panel{"x (Å)", "y (Å)", {}, fmt::format("{:+.1f} ps", view.time_from_melt_ps)});
    panel.square = true;
    const auto add = [&](const char* label, Style style, const std::vector<Vector3>& points_A) {
      Series& series = panel.series.emplace_back(Series{label, style, {}, {}});
      for (const Vector3& point_A : points_A) {
        const Vector3 shown_A = atoms::Box(view.box_A).wrapped(atoms::difference(point_A, shift_A));
        series.x.push_back(shown_A[0]);
        series.y.push_back(shown_A[1]);
      }
    };
    add("Other atoms", Style::cloud, view.others_A);
    add("The largest liquid cluster", Style::points, view.cluster_A);
    add("Vacant sites", Style::points, view.vacancies_A);
  }
  return figure;
}

}  // namespace

std::vector<Figure> figures_of(const Analysis& analysis, const std::string& stage) {
  std::vector<Figure> figures = {aligned_figure(analysis, stage),
                                 prediction_figure(analysis, stage)};
  for (const Repeat& repeat : analysis.repeats) {
    if (!repeat.history.views.empty()) {
      figures.push_back(views_figure(repeat, stage));
    }
  }
  return figures;
}

}  // namespace zmelt::mechanism
