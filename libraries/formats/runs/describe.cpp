#include "runs/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runs/order.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::runs {
namespace {

struct Tally {
  double temperature_K = missing;
  std::size_t runs = 0;
  std::size_t melts = 0;
  /// Of the runs that melted.
  double mean_ps = missing;
  double standard_error_ps = missing;
};

Tally tally_runs(std::span<const Run> runs) {
  Tally tally = {runs.front().initial_temperature_K, runs.size()};
  // Welford's running mean and sum of squares.
  double mean = 0;
  double squares = 0;
  for (const Run& run : runs) {
    if (run.melted) {
      const double deviation = run.waiting_time_ps - mean;
      mean += deviation / static_cast<double>(++tally.melts);
      squares += deviation * (run.waiting_time_ps - mean);
    }
  }
  const auto melts = static_cast<double>(tally.melts);
  tally.mean_ps = melts > 0 ? mean : missing;
  tally.standard_error_ps = melts > 1 ? std::sqrt(squares / (melts - 1) / melts) : missing;
  return tally;
}

std::string place_of(const Tally& tally) {
  return std::isnan(tally.temperature_K) ? "an unstated temperature"
                                         : fmt::format("{:.6g} K", tally.temperature_K);
}

/// A few are listed; more are counted, with their range.
std::string places_of(const std::vector<Tally>& tallies) {
  if (tallies.size() > 4) {
    return fmt::format("{} temperatures from {} to {}", tallies.size(), place_of(tallies.front()),
                       place_of(tallies.back()));
  }
  std::string places = place_of(tallies.front());
  for (std::size_t i = 1; i < tallies.size(); ++i) {
    places += (i + 1 == tallies.size() ? " and " : ", ") + place_of(tallies[i]);
  }
  return places;
}

template <class Test>
std::vector<Tally> with_melts(std::vector<Tally> tallies, Test test) {
  std::erase_if(tallies, [&](const Tally& tally) { return !test(tally.melts); });
  return tallies;
}

std::string mean_at(const Tally& tally) {
  const double error_ps =
      std::isnan(tally.standard_error_ps) ? tally.mean_ps / 10 : tally.standard_error_ps;
  const Interval mean_ps{tally.mean_ps, tally.mean_ps - error_ps, tally.mean_ps + error_ps};
  return fmt::format("{} ps at {}", mean_ps.rounded(mean_ps.value), place_of(tally));
}

void warn_of_few_melts(const std::vector<Tally>& tallies, StageResult& result) {
  if (const auto none = with_melts(tallies, [](std::size_t n) { return n == 0; }); !none.empty()) {
    result.warnings.push_back(fmt::format(
        "No run melted at {}: the waiting time there has only a lower bound.", places_of(none)));
  }
  if (const auto one = with_melts(tallies, [](std::size_t n) { return n == 1; }); !one.empty()) {
    result.warnings.push_back(
        fmt::format("Only one run melted at {}{}: the spread of waiting times there is unknown.",
                    one.size() > 1 ? "each of " : "", places_of(one)));
  }
}

}  // namespace

void describe_runs(StageResult& result, FewMelts few_melts) {
  std::vector<Tally> tallies;
  Table table("temperatures", {"initial_temperature_K", "runs", "melts", "mean_waiting_time_ps",
                               "standard_error_ps"});
  std::size_t melts = 0;
  for (std::span<const Run> rest = result.runs; !rest.empty();) {
    const Tally& tally = tallies.emplace_back(tally_runs(rest.first(first_group_size(rest))));
    table.add_row(
        {tally.temperature_K, tally.runs, tally.melts, tally.mean_ps, tally.standard_error_ps});
    melts += tally.melts;
    rest = rest.subspan(tally.runs);
  }
  result.tables.push_back(runs_table(result.runs));
  result.tables.push_back(std::move(table));
  result.summary["runs"] = result.runs.size();
  result.summary["melts"] = melts;
  result.summary["temperatures"] = tallies.size();
  if (tallies.empty()) {
    result.findings.emplace_back("There are no runs.");
    return;
  }

  result.findings.push_back(fmt::format("{} of {} {} melted, at {}.", melts, result.runs.size(),
                                        result.runs.size() == 1 ? "run" : "runs",
                                        places_of(tallies)));
  if (const auto some = with_melts(tallies, [](std::size_t n) { return n > 0; }); !some.empty()) {
    result.findings.push_back(fmt::format("Those that melted waited on average {}{}.",
                                          mean_at(some.front()),
                                          some.size() > 1 ? " and " + mean_at(some.back()) : ""));
  }
  const bool is_scan = tallies.size() > 1 && tallies.size() == result.runs.size();
  if (few_melts == FewMelts::warn && !is_scan) {
    warn_of_few_melts(tallies, result);
  }
  if (tallies.size() > 1 && std::isnan(tallies.back().temperature_K)) {
    result.warnings.push_back(
        fmt::format("The initial temperature is missing in {} of the runs, which form a group of "
                    "their own.",
                    tallies.back().runs));
  }
}

}  // namespace zmelt::runs
