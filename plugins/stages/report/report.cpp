// The stage that gathers what earlier stages found, and draws the figures that they described.
#include <fmt/format.h>

#include <algorithm>

#include "merge.hpp"
#include "page.hpp"

namespace zmelt::report {
namespace {

/// As the page opens with them, for other programs that show results.
Value::List answers_of(const std::vector<const StageResult*>& stages,
                       const std::vector<DrawnFigure>& figures) {
  Value::List answers;
  for (const StageResult* stage : answering_stages(stages)) {
    const Answer& answer = stage->answer;
    const auto figure = std::ranges::find_if(figures, [&](const DrawnFigure& each) {
      return each.merged.given_name == answer.figure && !each.drawing.svg.empty();
    });
    answers.emplace_back(Value::Object{
        {"stage", stage->name},
        // They show whether the stage has been run again since.
        {"findings", Value::List(stage->findings.begin(), stage->findings.end())},
        {"question", answer.question},
        {"text", answer.text},
        {"limitation", answer.limitation},
        {"figure",
         figure == figures.end() ? Value() : "figures/" + figure->merged.figure.name + ".svg"}});
  }
  return answers;
}

class Report final : public Stage {
 public:
  StageResult run(StageContext& context) override {
    std::vector<const StageResult*> stages = context.earlier();
    std::vector<MergedFigure> described = merged_figures(stages);
    const std::vector<Look> shared = shared_looks(described);
    const std::string& title = context.provenance().at("title").text();

    StageResult result;
    result.name = context.setup().name;
    std::vector<DrawnFigure> figures;
    Value::List drawn;
    Value::List not_drawn;
    bool gnuplot_missing = false;
    for (MergedFigure& merged : described) {
      const Figure& figure = merged.figure;
      context.progress(static_cast<double>(figures.size()), static_cast<double>(described.size()));
      Script script = script_of(figure, title, shared);
      Drawing drawing = run_gnuplot(figure.name, script, context);
      const std::string stem = "figures/" + figure.name;
      result.files.push_back({stem + ".gp", script.commands});
      result.files.push_back({stem + ".dat", script.data});
      if (!drawing.svg.empty()) {
        result.files.push_back({stem + ".svg", drawing.svg});
      } else if (drawing.gnuplot_missing) {
        gnuplot_missing = true;
      } else {
        result.warnings.push_back(
            fmt::format("The figure \"{}\" was not drawn: {}", figure.name, drawing.failure));
      }
      (drawing.svg.empty() ? not_drawn : drawn).emplace_back(figure.name);
      figures.push_back({std::move(merged), std::move(script), std::move(drawing)});
    }
    if (gnuplot_missing) {
      result.warnings.emplace_back(
          "gnuplot is not on PATH, so no figure was drawn; their data and scripts are in figures/. "
          "Install gnuplot (on Debian, gnuplot-nox) and run the pipeline again.");
    }

    stages.push_back(&result);
    result.files.push_back({"index.html", page_of(stages, figures, context.provenance())});
    result.findings.push_back(
        fmt::format("The report is {}/index.html in the output folder.", context.setup().name));
    result.summary = Value::Object{{"figures", drawn},
                                   {"figures_not_drawn", not_drawn},
                                   {"answers", answers_of(stages, figures)}};
    for (const StageResult* stage : stages) {
      result.summary["stages"].push_back(stage->name);
    }
    return result;
  }
};

}  // namespace
}  // namespace zmelt::report

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::report::Report>(
      "report", "Writes the findings, warnings and figures of all earlier stages as one web page.");
}
