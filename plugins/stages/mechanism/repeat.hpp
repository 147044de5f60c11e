// Runs a stored run again, and measures its vacancies and its liquid as it goes.
#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "zmelt/runs.hpp"
#include "zmelt/system.hpp"

namespace zmelt::mechanism {

/// How long after its waiting time a melt is still measured.
inline constexpr double after_melt_ps = 2;

/// One frame. A large cell keeps only some of its atoms.
struct View {
  double time_from_melt_ps = 0;
  Vector3 box_A = {};
  std::vector<Vector3> others_A = {};
  /// Of the largest liquid cluster.
  std::vector<Vector3> cluster_A = {};
  std::vector<Vector3> vacancies_A = {};

  void for_each_member(const auto& visit) {
    visit("time_from_melt_ps", time_from_melt_ps);
    visit("box_A", box_A);
    visit("others_A", others_A);
    visit("cluster_A", cluster_A);
    visit("vacancies_A", vacancies_A);
  }
};

/// A run's measurements, at even intervals from time zero on.
struct History {
  double interval_ps = 0;
  std::vector<double> temperature_K = {};
  std::vector<double> displacement = {};
  std::vector<double> vacancies = {};
  std::vector<double> largest_liquid_cluster = {};
  std::vector<View> views = {};

  void for_each_member(const auto& visit) {
    visit("interval_ps", interval_ps);
    visit("temperature_K", temperature_K);
    visit("displacement", displacement);
    visit("vacancies", vacancies);
    visit("largest_liquid_cluster", largest_liquid_cluster);
    visit("views", views);
  }
};

using Measure = std::vector<double> History::*;

struct Repeat {
  Run run;
  History history;

  /// Its waiting time, or else the end of its window.
  double solid_until_ps() const { return run.melted ? run.waiting_time_ps : run.window_ps; }
  /// The nearest measurement; `missing` at the start, when all runs are alike, and past the end.
  double at(Measure measure, double time_ps) const {
    const std::vector<double>& values = history.*measure;
    // A waiting time may lie just between two.
    const double place = std::floor(time_ps / history.interval_ps + 0.5 + 1e-6);
    return place >= 1 && place < static_cast<double>(values.size())
               ? values[static_cast<std::size_t>(place)]
               : missing;
  }
};

/// What to repeat. The stored run is part of it, so that a task never stands for another run.
struct RepeatTask {
  Run run;
  double least_interval_ps = 0;
  /// From the melt, rising.
  std::vector<double> view_times_ps = {};

  void for_each_member(const auto& visit) {
    visit("initial_temperature_K", run.initial_temperature_K);
    visit("run", run.index);
    visit("melted", run.melted);
    visit("waiting_time_ps", run.waiting_time_ps);
    visit("window_ps", run.window_ps);
    visit("solid_temperature_K", run.solid_temperature_K);
    visit("liquid_temperature_K", run.liquid_temperature_K);
    visit("energy_eV", run.energy_eV);
    visit("least_interval_ps", least_interval_ps);
    visit("view_times_ps", view_times_ps);
  }
};

/// A task gives a History. It fails unless the repeat has the stored run's results to the last
/// digit.
class Repeater final : public TaskSource {
 public:
  Repeater(std::shared_ptr<const RunSource> source, double most_runs)
      : source_(std::move(source)), most_runs_(most_runs) {}

  Value protocol() const override { return Value::Object{}; }
  double bytes_per_run() const override;
  double most_runs() const override { return most_runs_; }
  double bytes_of_results() const override;
  Value compute(const Value& task, RunControl& control) const override;

 private:
  std::shared_ptr<const RunSource> source_;
  double most_runs_;
};

}  // namespace zmelt::mechanism
