#include "zmelt/stage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verify/checks.hpp"

namespace zmelt::verify {
namespace {

/// A pipeline in which one earlier stage gave the sample campaign.
class SampleContext final : public StageContext {
 public:
  SampleContext() {
    earlier_.name = "runs";
    earlier_.plugin = "import";
    earlier_.runs = sample_campaign();
  }

  const StageSetup& setup() const override { return setup_; }
  std::vector<const StageResult*> inputs() const override { return {&earlier_}; }
  std::vector<const StageResult*> earlier() const override { return {&earlier_}; }
  const Value& provenance() const override { return provenance_; }
  void progress(double /*done*/, double /*total*/) override {}
  void poll() const override {}
  std::vector<RunRecord> simulate(std::span<const RunKey> /*keys*/) override {
    throw Error("it simulates, but its declaration does not set needs_system");
  }

 private:
  StageSetup setup_ = {"verify", 1, nullptr};
  StageResult earlier_;
  Value provenance_ = Value::Object{{"title", "verify"},
                                    {"pipeline_file", "verify"},
                                    {"pipeline", "{}"},
                                    {"seed", 1},
                                    {"version", "0"},
                                    {"plugin_abi", plugin_abi_version},
                                    {"vector_target", "portable"},
                                    {"plugins", Value::List{}}};
};

/// Empty if the sample campaign is all that the stage needs.
std::string obstacle_to_running(const Subject& subject) {
  if (subject.declaration.needs_system) {
    return "it needs a system, so try it in a pipeline";
  }
  for (const Setting& setting : subject.declaration.settings) {
    if (setting.type == Setting::Type::input && setting.kind != "runs") {
      return fmt::format("its input is \"{}\", so try it in a pipeline", setting.kind);
    }
  }
  for (const Setting& setting : subject.declaration.settings) {
    // Given only "plugin" and "input", the user has not asked for any particular run.
    if (setting.required && subject.settings.find(setting.name) == nullptr &&
        subject.settings.object().size() <= 2) {
      return fmt::format("give \"{}\" with --settings", setting.name);
    }
  }
  return "";
}

std::vector<std::string> tables_of_one_run(Stage& stage) {
  SampleContext context;
  stage.prepare(context.setup());
  const StageResult result = stage.run(context);
  require(result.summary.type() == Value::Type::object, "the summary is not an object");
  for (const Figure& figure : result.figures) {
    for (const Panel& panel : figure.panels) {
      for (const Series& series : panel.series) {
        require(series.y.size() == series.x.size() && series.low.size() == series.high.size() &&
                    (series.low.empty() || series.low.size() == series.x.size()),
                fmt::format("a series of the figure \"{}\" has unequal lengths", figure.name));
      }
    }
  }
  std::vector<std::string> texts = {runs_table(result.runs).csv()};
  for (const Table& table : result.tables) {
    texts.push_back(table.csv());
  }
  return texts;
}

}  // namespace

void check_stage(const Subject& subject, Checklist& list) {
  const std::string claim = "it analyses a sample campaign, and gives the same tables twice";
  if (const std::string obstacle = obstacle_to_running(subject); !obstacle.empty()) {
    list.skip(claim, obstacle);
    return;
  }
  const auto first = subject.make<Stage>();
  const auto second = subject.make<Stage>();
  list.check(claim, [&] {
    require(tables_of_one_run(*first) == tables_of_one_run(*second),
            "the tables differ; draw random numbers only from the pipeline's seed");
  });
}

}  // namespace zmelt::verify
