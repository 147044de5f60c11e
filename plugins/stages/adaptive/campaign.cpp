#include "campaign.hpp"

#include <algorithm>

#include "z_method/campaign_result.hpp"
#include "z_method/protocol.hpp"

namespace zmelt::adaptive {

bool Campaign::add(const Round& round) {
  // Each key with its place among its temperature's new runs, from 0 to 1.
  std::vector<std::pair<double, RunKey>> planned;
  for (const auto& [temperature_K, count] : round) {
    const auto tally = tallies_.find(temperature_K);
    const std::int64_t first = tally == tallies_.end() ? 0 : tally->second.runs;
    for (std::int64_t i = 0;
         i < count && std::ssize(records_) + std::ssize(planned) < z_method::most_runs; ++i) {
      planned.push_back(
          {static_cast<double>(i) / static_cast<double>(count), {temperature_K, first + i}});
    }
  }
  // The cold, long runs come first, so that the round ends on short ones. But a round that the
  // budget may cut short advances at all its temperatures together.
  if (planned.size() > affordable_runs()) {
    std::ranges::stable_sort(planned, {}, &std::pair<double, RunKey>::first);
  }
  std::vector<RunKey> keys(planned.size());
  std::ranges::transform(planned, keys.begin(), &std::pair<double, RunKey>::second);
  std::span<const RunKey> left = keys;
  while (!left.empty() && affordable_runs() > 0 && !partial_) {
    const std::span<const RunKey> batch = left.first(std::min(left.size(), affordable_runs()));
    left = left.subspan(batch.size());
    simulate(batch);
  }
  return !keys.empty() && left.empty() && !partial_;
}

std::size_t Campaign::affordable_runs() const {
  const double room_ps = (1 + budget_tolerance) * terms_.budget_ps - spent_ps();
  return spent_ps() >= terms_.budget_ps
             ? 0
             : static_cast<std::size_t>(std::min(room_ps / terms_.longest_run_ps, 1e9));
}

void Campaign::simulate(std::span<const RunKey> keys) {
  std::vector<RunRecord> records = simulate_(keys);
  partial_ = records.size() < keys.size();
  for (RunRecord& record : records) {
    const Run& run = record.run;
    Tally& tally = tallies_[run.initial_temperature_K];
    ++tally.runs;
    if (record.failure.empty()) {
      tally.melts += run.melted ? 1 : 0;
      tally.exposure_ps += run.melted ? run.waiting_time_ps : run.window_ps;
    } else if (++failures_ > 20 + records_.size() / 2) {
      throw Error("most runs fail: " + record.failure);
    }
    steps_ += record.steps;
    records_.push_back(std::move(record));
  }
}

std::vector<Run> Campaign::runs() const { return z_method::usable_runs(records_); }

}  // namespace zmelt::adaptive
