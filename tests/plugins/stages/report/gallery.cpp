// Stages that describe made-up figures: one of each kind that the report must lay out, and awkward
// ones. No number here is a result.
#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <random>

#include "zmelt/stage.hpp"

namespace zmelt::test {
namespace {

using Style = Series::Style;

double noise() {
  static std::mt19937 engine(1);
  return std::normal_distribution<double>()(engine);
}

Series curve(const std::string& label, Style style, double from, double to, int count,
             const std::function<double(double)>& formula, const std::string& group = "",
             double spread = 0) {
  Series series{label, style, {}, {}, {}, {}, group};
  for (int i = 0; i < count; ++i) {
    series.x.push_back(from + (to - from) * i / (count - 1));
    series.y.push_back(formula(series.x.back()));
    if (spread > 0) {
      series.low.push_back(series.y.back() * (1 - spread));
      series.high.push_back(series.y.back() * (1 + spread));
    }
  }
  return series;
}

Figure z_curve() {
  Figure figure{"z-curve", "The Z curve", "Final temperatures.", {}, 2};
  for (const double unit : {1.0, 0.063}) {
    Panel panel{unit == 1 ? "Energy (eV)" : "Pressure (GPa)", "Temperature (K)"};
    for (const int liquid : {0, 1}) {
      const auto line = [=](double e) { return 6.2 * e / unit - 600 - 900 * liquid; };
      const auto scattered = [=](double e) { return line(e) + 25 * noise(); };
      const std::string phase = liquid == 1 ? "Liquid" : "Solid";
      const double from = (900 + 200 * liquid) * unit;
      panel.series.push_back(curve(phase, Style::points, from, from + 220 * unit, 200, scattered));
      panel.series.push_back(curve(phase + " fit", Style::line, from, from + 220 * unit, 2, line));
    }
    figure.panels.push_back(panel);
  }
  return figure;
}

Figure traces() {
  Panel panel{"Time (ps)", "Temperature (K)"};
  for (int run = 1; run <= 5; ++run) {
    const std::string name = fmt::format("Run {}", run);
    const auto trace = [=](double t) { return (t < 8 * run ? 6400 : 5600) + 150 * noise(); };
    panel.series.push_back(curve(name, Style::line, 0, 50, 600, trace));
    panel.series.push_back(
        {"", Style::steps, {0, 8.0 * run, 50}, {6400, 5600, 5600}, {}, {}, name});
  }
  return {"traces", "Traces", "Temperature against time, and the fitted steps.", {panel}};
}

Figure histograms() {
  Figure figure{"histograms", "Waiting times", "Histograms and fits.", {}, 3};
  for (int p = 0; p < 12; ++p) {
    const double scale = 12.0 / (p + 1);
    const auto density = [=](double k) {
      return [=](double t) { return std::pow(t / scale, k) * std::exp(-t / scale) / scale; };
    };
    Panel panel{
        "Waiting time (ps)", "Density (1/ps)", {}, fmt::format("T₀ = {} K", 12000 + 99 * p)};
    panel.series = {curve("Runs", Style::bars, scale / 4, 7.75 * scale, 16, density(1)),
                    curve("KDE", Style::dashed, 0, 8 * scale, 60, density(1))};
    double k = 0.4;
    for (const char* model : {"exponential", "gamma", "log-normal", "truncated-gamma", "weibull",
                              "inverse-gaussian", "generalized-gamma"}) {
      k += 0.2;
      panel.series.push_back(curve(fmt::format("{}, BIC {:.1f}", model, 1200 + 30 * noise()),
                                   Style::line, 0, 8 * scale, 60, density(k), model));
    }
    figure.panels.push_back(panel);
  }
  return figure;
}

Figure survival() {
  Panel panel{"Time (ps)", "Fraction still solid", {}, "", false, true};
  for (int p = 0; p < 24; ++p) {
    const auto left = [=](double t) { return std::floor(200 * std::exp(-t * p * p / 900)) / 200; };
    panel.series.push_back(
        curve(fmt::format("{} K", 12075 + 50 * p), Style::steps, 0, 50, 60, left));
  }
  return {"survival", "Survival", "Steps that fall to zero.", {panel}};
}

Figure law(const std::string& name, double bend) {
  Figure figure{"laws", "Laws", "Bands hold 90%.", {}, 3};
  for (const char* label : {"Shape k", "Scale θ (ps)", "Mean waiting time (ps)"}) {
    const bool log = !figure.panels.empty();
    const auto shape = [=](double power) {
      return [=](double t) { return std::pow((6900 - t) / 200, log ? 5 * power : -power); };
    };
    Panel panel{"Solid temperature (K)", label, {}, "", false, log};
    panel.series = {curve("Runs", Style::points, 6250, 6715, 12, shape(1), "", 0.2),
                    curve(name, Style::line, 6250, 6715, 50, shape(bend), "", 0.15)};
    panel.series[0].low[3] = missing;
    figure.panels.push_back(panel);
  }
  return figure;
}

std::vector<Figure> posterior() {
  const std::vector<std::string> names = {"t_star (K)",      "gamma",    "theta0 (ps)",
                                          "eta (K)",         "zeta (K)", "alpha (ps^(-1/2)/K)",
                                          "beta (ps^(-1/2))"};
  const std::vector<double> means = {6550, 1.85, 2667, 40.5, 231, 0.0018198, 11.54};
  const std::vector<double> sds = {12, 0.1, 600, 2, 9, 0.00001, 0.07};
  Figure densities{"densities", "Posterior densities", "One for each parameter.", {}, 4};
  Figure pairs{"pairs", "Pairs of parameters", "Draws.", std::vector<Panel>(36), 6};
  Figure chains{"chains", "Chains", "Draws in order.", {}, 2};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto bell = [&](double v) { return std::exp(-std::pow((v - means[i]) / sds[i], 2) / 2); };
    const auto draw = [&](double /*step*/) { return means[i] + sds[i] * noise(); };
    densities.panels.push_back(
        {names[i],
         "Density",
         {curve("", Style::line, means[i] - 4 * sds[i], means[i] + 4 * sds[i], 60, bell)}});
    chains.panels.push_back({"Step", names[i]});
    for (int chain = 1; chain <= 4; ++chain) {
      chains.panels[i].series.push_back(
          curve(fmt::format("Chain {}", chain), Style::line, 0, 20000, 250, draw));
    }
    for (std::size_t j = 0; j < i; ++j) {
      Series cloud = curve("", Style::cloud, 0, 1, 3000, draw);
      for (double& x : cloud.x) {
        x = means[j] + sds[j] * noise();
      }
      pairs.panels[6 * (i - 1) + j] = {names[j], names[i], {cloud}};
    }
  }
  return {densities, pairs, chains};
}

Figure awkward(const std::string& text) {
  const double inf = INFINITY;
  const auto panel = [](const std::string& title, const Series& series, bool log = false) {
    return Panel{"x (m)", "y (s)", {series}, title, log, log};
  };
  return {
      "awkward",
      "Awkward data",
      "",
      {panel("Empty", {"None", Style::line, {}, {}}),
       panel("One point", {"", Style::line, {3}, {0}}),
       panel("Constant", {"", Style::line, {1, 2}, {6200, 6200}}),
       panel("Missing", {"",
                         Style::line,
                         {1, 2, 3, 4, 5, 6, 7},
                         {1, 2, missing, 2, 1, inf},
                         {0, 1, missing, 1, 0},
                         {2, 3, missing, 3, 2}}),
       panel("Not positive",
             {"", Style::points, {0, 1, 2, 30}, {1, -1, 2, 3}, {0, 0, -1, 2}, {2, 2, 4, 4}}, true),
       panel("Nothing positive", {"", Style::steps, {1, 2}, {0, -1}}, true),
       panel("Huge and tiny", {"", Style::points, {1e-200, 1e200}, {1e-12, 1}}, true),
       panel("Narrow", {"", Style::points, {1110.000001, 1110.000002}, {-3e-9, 4e-9}}),
       panel("One bar", {text, Style::bars, {5}, {3e12}})},
      3};
}

/// Puts "text" in every place that takes text. With "law" it gives only that law's figure.
class Gallery final : public Stage {
 public:
  explicit Gallery(const Settings& settings) : settings_(settings) {}

  StageResult run(StageContext& /*context*/) override {
    StageResult result;
    if (settings_.has("law")) {
      result.figures = {law(settings_.text("law"), settings_.number("bend"))};
      result.findings = {"A law was drawn."};
      return result;
    }
    const std::string& text = settings_.text("text");
    result.findings = {text};
    result.warnings = {text};
    result.summary["melting_temperature_K"] =
        Value::Object{{"value", 5376.26}, {"low", 5340.1}, {"high", 5411.9}};
    result.tables.emplace_back("notes", std::vector<std::string>{"mean_ps", text});
    result.tables[0].add_row({1.0 / 3, text});
    result.figures = posterior();
    const Figure named{
        "../" + text, text, text, {{text, text, {{text, Style::line, {0, 1}, {0, 1}}}, text}}};
    result.figures.insert(result.figures.begin(),
                          {z_curve(), traces(), histograms(), survival(), awkward(text), named});
    return result;
  }

 private:
  Settings settings_;
};

}  // namespace
}  // namespace zmelt::test

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<test::Gallery>("gallery", "Describes figures.",
                              {setting::text("text", "Any text.").by_default("Text"),
                               setting::text("law", "A law's label.").optional(),
                               setting::number("bend", "The law's shape.").by_default(1)});
}
