// The runs of one initial temperature, as the likelihoods see them.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "zmelt/runs.hpp"

namespace zmelt::statistics {

/// How the runs with one window ended.
struct WindowCount {
  double window_ps = 0;
  std::size_t melted = 0;
  std::size_t unmelted = 0;
};

struct RunGroup {
  /// `missing` for the runs that have none.
  double initial_temperature_K = missing;
  std::size_t runs = 0;
  /// Of the melted runs, rising.
  std::vector<double> waiting_times_ps = {};
  /// Rising. A melted run without a window is in none of them, as if it had been watched for ever.
  std::vector<WindowCount> windows = {};

  std::size_t melts() const { return waiting_times_ps.size(); }
  /// The time that all runs spent as solids.
  double exposure_ps() const;
};

/// Rising in temperature, with the runs that have none last. Throws InputError for a melted run
/// without a positive waiting time, or an unmelted one without a window.
std::vector<RunGroup> group_by_temperature(std::span<const Run> runs);

/// For messages: "at T0 = 12000, 12100 K", cut short if there are many.
std::string at_temperatures(std::span<const double> initial_temperatures_K);

/// Names the groups with no melt and those with one. `consequence` ends each sentence.
std::vector<std::string> scarce_melt_warnings(std::span<const RunGroup> groups,
                                              std::string_view consequence);

}  // namespace zmelt::statistics
