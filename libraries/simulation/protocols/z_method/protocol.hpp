// One Z-method run from start to verdict, for the stages that simulate campaigns.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "order/melt_watch.hpp"
#include "zmelt/detector.hpp"
#include "zmelt/stage.hpp"
#include "zmelt/system.hpp"

namespace zmelt::z_method {

inline constexpr std::int64_t most_runs = 10000000;

/// The stage settings that Protocol reads: the window, the detector and the sampling.
std::vector<Setting> protocol_settings();

class Protocol final : public RunSource {
 public:
  /// Throws InputError if the settings do not fit the system. A search plans no number of runs.
  Protocol(const Settings& settings, const StageSetup& setup, std::optional<double> planned_runs);

  Value protocol() const override;
  double bytes_per_run() const override;
  double most_runs() const override { return planned_runs_.value_or(RunSource::most_runs()); }
  RunRecord simulate(const RunKey& key, RunControl& control) const override;

  double window_ps() const { return window_ps_; }
  /// No run lasts longer. One whose melt starts late outlasts its window.
  double longest_ps() const;
  /// How long a run goes on after it has melted; the rest of the window if it is not stopped.
  double tail_ps() const;
  /// For one run, from a brief timing at this temperature.
  Cost time_one_run(double initial_temperature_K) const;

 private:
  bool finished(const order::MeltWatch& watch) const;
  /// `step` is kept up to date, for a run that fails.
  RunRecord follow(const RunKey& key, std::int64_t& step, RunControl& control) const;
  RunRecord judge(const RunKey& key, const order::MeltWatch& watch) const;

  Settings settings_;
  std::shared_ptr<const System> system_;
  std::shared_ptr<const Detector> detector_;
  std::uint64_t seed_;
  std::optional<double> planned_runs_;
  double window_ps_;
  bool stop_after_melting_;
  bool skip_failed_runs_;
  std::int64_t steps_per_sample_ = 0;
  double interval_ps_ = 0;
  /// Durations, in sample intervals.
  std::size_t window_ = 0;
  std::size_t settling_ = 0;
  std::size_t longest_ = 0;
};

}  // namespace zmelt::z_method
