// The runs that an adaptive campaign has made so far, and what they cost.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "extrapolation/range.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::adaptive {

/// The fraction by which a campaign may pass its budget.
inline constexpr double budget_tolerance = 0.1;

/// How many more runs to make at each initial temperature.
using Round = std::map<double, std::int64_t>;

/// What the campaign may ask for, and what a run costs.
struct Terms {
  double window_ps = 0;
  LinearRange range;
  /// How long a run goes on after it has melted.
  double tail_ps = 0;
  double timestep_ps = 0;
  double budget_ps = 0;
  double longest_run_ps = 0;
};

class Campaign {
 public:
  using Simulate = std::function<std::vector<RunRecord>(std::span<const RunKey>)>;

  struct Tally {
    std::int64_t runs = 0;
    double melts = 0;
    double exposure_ps = 0;

    /// The mean of an exponential distribution; infinite with no melts.
    double rough_mean_ps() const { return exposure_ps / melts; }
  };

  Campaign(const Terms& terms, Simulate simulate) : terms_(terms), simulate_(std::move(simulate)) {}

  /// False if the campaign must end: the budget is spent, or runs did not come back.
  bool add(const Round& round);

  const Terms& terms() const { return terms_; }
  const std::map<double, Tally>& tallies() const { return tallies_; }
  /// Sorted by temperature and then index.
  std::vector<Run> runs() const;
  std::size_t size() const { return records_.size(); }
  double spent_ps() const { return static_cast<double>(steps_) * terms_.timestep_ps; }
  /// Some runs that were asked for have not been simulated yet.
  bool partial() const { return partial_; }
  std::vector<RunRecord> take_records() { return std::move(records_); }

 private:
  /// How many runs stay within the budget's tolerance, even if each lasts as long as it can.
  std::size_t affordable_runs() const;
  void simulate(std::span<const RunKey> keys);

  Terms terms_;
  Simulate simulate_;
  std::map<double, Tally> tallies_;
  std::vector<RunRecord> records_;
  std::int64_t steps_ = 0;
  std::size_t failures_ = 0;
  bool partial_ = false;
};

}  // namespace zmelt::adaptive
