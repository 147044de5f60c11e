// What comes before a melt. It repeats a campaign's runs at one initial temperature, and watches
// their vacancies and their liquid. Runs of several temperatures are never mixed: hotter crystals
// have more vacancies and melt sooner, whether or not the one leads to the other.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "analysis.hpp"
#include "protocols/record.hpp"

namespace zmelt::mechanism {
namespace {

constexpr double most_aligned_times = 1000;
constexpr std::array view_times_ps = {-3.0, -2.0, -1.0, -0.5, 0.0, 0.5};

double total_wait_ps(const std::vector<Run>& runs) {
  return std::transform_reduce(runs.begin(), runs.end(), 0.0, std::plus(),
                               [](const Run& run) { return run.melted ? run.waiting_time_ps : 0; });
}

std::size_t melts_in(const std::vector<Run>& runs) {
  return static_cast<std::size_t>(std::ranges::count_if(runs, &Run::melted));
}

class Mechanism final : public Stage {
 public:
  explicit Mechanism(const Settings& settings) : settings_(settings) {
    if (settings.number("before_ps") < 2 * settings.number("sample_interval_ps")) {
      settings.fail("before_ps", "it must be at least twice \"sample_interval_ps\"");
    }
    if ((settings.number("before_ps") + after_melt_ps) / settings.number("sample_interval_ps") >
        most_aligned_times) {
      settings.fail("sample_interval_ps",
                    fmt::format("aligned.csv would pass the limit of {} rows; sample less often, "
                                "or lower \"before_ps\"",
                                most_aligned_times));
    }
  }

  void prepare(const StageSetup& setup) override {
    if (setup.input_sources.at(0) == nullptr) {
      settings_.fail("input",
                     "imported runs have no atoms, and cannot be repeated; name a stage that "
                     "simulates its runs, such as an ensemble");
    }
    repeater_.emplace(setup.input_sources[0], settings_.number("runs"));
  }

  const TaskSource* task_source() const override { return &repeater_.value(); }

  StageResult run(StageContext& context) override {
    const std::vector<Run> runs = chosen_runs(context.input_runs());
    const std::vector<TaskResult> results = context.compute(tasks_for(runs));
    Analysis analysis{{}};
    std::vector<std::string> failures;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      if (!results[i].value.is_null()) {
        analysis.repeats.push_back({runs[i], protocols::from_value<History>(results[i].value)});
      } else if (!results[i].failure.empty()) {
        failures.push_back(fmt::format("Run {}: {}.", runs[i].index, results[i].failure));
      }
    }
    const std::string failed = failures.empty()
                                   ? ""
                                   : fmt::format("{} of {} repeats failed, and are left out. {}",
                                                 failures.size(), runs.size(), failures[0]);
    StageResult result;
    if (std::ranges::count_if(analysis.repeats, [](const Repeat& r) { return r.run.melted; }) >=
        static_cast<std::ptrdiff_t>(fewest_melts)) {
      analyse(analysis, context);
      result = describe(analysis);
      result.figures = figures_of(analysis, context.setup().name);
      result.answer.figure = result.figures[0].name;
    } else {
      result.warnings.push_back(
          fmt::format("Fewer than {} melts {}, which is too few to align.{}", fewest_melts,
                      runs.empty() ? "are among the runs of a temperature" : "have been repeated",
                      runs.empty() ? " Add runs, or use a hotter start or a longer window." : ""));
    }
    result.summary["failed_repeats"] = failures.size();
    if (!failed.empty()) {
      result.warnings.insert(result.warnings.begin(), result.failure = failed);
    }
    return result;
  }

 private:
  /// The first runs by index, whether they melted or not, since a choice by outcome would bias the
  /// rate of melting. None if too few of them melted.
  std::vector<Run> chosen_runs(const std::vector<Run>& all) const {
    std::map<double, std::vector<Run>> groups;
    for (const Run& run : all) {
      if (std::vector<Run>& group = groups[run.initial_temperature_K];
          std::ssize(group) < settings_.integer("runs")) {
        group.push_back(run);
      }
    }
    if (settings_.has("initial_temperature_K") && !groups.empty()) {
      const double wanted_K = settings_.number("initial_temperature_K");
      const double nearest_K = std::ranges::min_element(groups, {}, [&](const auto& group) {
                                 return std::abs(group.first - wanted_K);
                               })->first;
      if (std::abs(nearest_K - wanted_K) > 0.5) {
        throw Error(fmt::format("its input has no runs at {:g} K; the nearest are at {:g} K",
                                wanted_K, nearest_K));
      }
      std::erase_if(groups, [&](const auto& group) { return group.first != nearest_K; });
    }
    std::erase_if(groups, [](const auto& group) { return melts_in(group.second) < fewest_melts; });
    const auto best = std::ranges::max_element(
        groups, {}, [](const auto& group) { return total_wait_ps(group.second); });
    return best == groups.end() ? std::vector<Run>() : best->second;
  }

  std::vector<Value> tasks_for(const std::vector<Run>& runs) const {
    std::vector<Run> melts = runs;
    std::erase_if(melts, [](const Run& run) { return !run.melted; });
    std::ranges::stable_sort(melts, {}, &Run::waiting_time_ps);
    std::vector<Value> tasks;
    for (const Run& run : runs) {
      RepeatTask task{run, settings_.number("sample_interval_ps")};
      if (run.index == melts[melts.size() / 2].index) {
        std::ranges::copy_if(view_times_ps, std::back_inserter(task.view_times_ps),
                             [&](double time_ps) { return run.waiting_time_ps + time_ps > 0; });
      }
      tasks.push_back(protocols::value_of(task));
    }
    return tasks;
  }

  void analyse(Analysis& analysis, const StageContext& context) const {
    const double interval_ps = analysis.repeats.front().history.interval_ps;
    const auto steps = [&](double span_ps) { return std::lround(span_ps / interval_ps); };
    for (long i = -steps(settings_.number("before_ps")); i <= steps(after_melt_ps); ++i) {
      analysis.times_from_melt_ps.push_back(static_cast<double>(i) * interval_ps);
    }
    const auto aligned = [&](Measure measure) {
      Aligned all;
      for (const double time_ps : analysis.times_from_melt_ps) {
        context.poll();
        all.push_back(align(analysis.repeats, measure, time_ps));
      }
      return all;
    };
    analysis.temperature = aligned(&History::temperature_K);
    for (Precursor* precursor : {&analysis.displacement, &analysis.vacancies, &analysis.cluster}) {
      precursor->aligned = aligned(precursor->measure);
      precursor->lead =
          lead_of(precursor->aligned, analysis.times_from_melt_ps, context.setup().seed);
    }
    for (const double lead_ps : settings_.numbers("leads_ps")) {
      analysis.hazards.push_back(hazard_of(analysis.repeats, lead_ps));
    }
  }

  Settings settings_;
  std::optional<Repeater> repeater_;
};

}  // namespace
}  // namespace zmelt::mechanism

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry
      .add<mechanism::Mechanism>(
          "mechanism", "Repeats runs, to see whether vacancies or a nucleus come before a melt.",
          {setting::input("runs", "The stage that simulated the runs.").sized(1, 1),
           setting::number("initial_temperature_K",
                           "Which of its temperatures to repeat. By default, the one whose melts "
                           "waited longest in all.")
               .in("K")
               .above(0)
               .optional(),
           setting::integer("runs", "How many to repeat at most, melted or not.")
               .at_least(mechanism::fewest_melts)
               .at_most(2000)
               .by_default(100),
           setting::number("sample_interval_ps",
                           "The time between measurements, rounded up to the campaign's samples.")
               .in("ps")
               .above(0)
               .at_most(mechanism::after_melt_ps)
               .by_default(0.1),
           setting::number("before_ps", "How far back from the melt the runs are compared.")
               .in("ps")
               .above(0)
               .by_default(8),
           setting::series("leads_ps",
                           "For the rate of melting: how long before it the vacancies are counted.")
               .in("ps")
               .at_least(0)
               .sized(1, 10)
               .by_default(Value::List{1, 2})})
      .needs_system = true;
}
