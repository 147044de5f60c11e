#include "traces/grouping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "line_fit/line_fit.hpp"

namespace zmelt::traces {
namespace {

using Group = std::vector<TracedRun*>;

double& initial_K(TracedRun* run) { return run->record.run.initial_temperature_K; }

/// Two runs have one energy if they differ by no more than the integrator lets it wander in each.
std::vector<Group> equal_energies(std::span<TracedRun> runs) {
  Group sorted;
  for (TracedRun& run : runs) {
    if (std::isfinite(run.mean_energy_eV + run.energy_spread_eV)) {
      sorted.push_back(&run);
    }
  }
  std::ranges::stable_sort(sorted, {}, &TracedRun::mean_energy_eV);
  std::vector<Group> groups;
  for (TracedRun* run : sorted) {
    const TracedRun* below = groups.empty() ? nullptr : groups.back().back();
    if (below == nullptr || run->mean_energy_eV - below->mean_energy_eV >
                                3 * std::min(run->energy_spread_eV, below->energy_spread_eV) +
                                    1e-6 * std::abs(run->mean_energy_eV)) {
      groups.emplace_back();
    }
    groups.back().push_back(run);
  }
  return groups;
}

/// Returns whether any member had an initial temperature to share.
bool share_initial_temperature(const Group& group) {
  Group known = group;
  std::erase_if(known, [](TracedRun* run) { return std::isnan(initial_K(run)); });
  for (TracedRun* run : group) {
    if (!known.empty() && std::isnan(initial_K(run))) {
      initial_K(run) = initial_K(*std::ranges::min_element(known, {}, [&](const TracedRun* other) {
        return std::abs(other->mean_energy_eV - run->mean_energy_eV);
      }));
    }
  }
  return !known.empty();
}

/// T₀ is linear in the energy. Where no two groups show it, a harmonic crystal gives it roughly:
/// half of the kinetic energy that it starts with becomes potential.
numerics::LineFit initial_temperature_line(std::span<TracedRun> runs) {
  numerics::LineFit stated;
  numerics::LineFit harmonic;
  double least_K = HUGE_VAL;
  double most_K = 0;
  for (const TracedRun& traced : runs) {
    const Run& run = traced.record.run;
    if (std::isfinite(traced.mean_energy_eV + run.initial_temperature_K)) {
      stated.add(traced.mean_energy_eV, run.initial_temperature_K, 1);
      least_K = std::min(least_K, run.initial_temperature_K);
      most_K = std::max(most_K, run.initial_temperature_K);
    }
    if (std::isfinite(traced.mean_energy_eV + run.solid_temperature_K)) {
      harmonic.add(traced.mean_energy_eV, 2 * run.solid_temperature_K,
                   run.melted ? run.waiting_time_ps : run.window_ps);
    }
  }
  return most_K > least_K ? stated : harmonic;
}

}  // namespace

std::vector<std::string> group_by_energy(std::span<TracedRun> runs) {
  constexpr std::string_view advice = "set \"initial_temperature_K\" for each group of files";
  std::vector<Group> groups = equal_energies(runs);
  std::erase_if(groups, share_initial_temperature);
  std::vector<std::string> warnings;
  if (groups.size() > 1) {
    const numerics::LineFit line = initial_temperature_line(runs);
    const bool fits = line.slope() > 0 && line.at(groups[0][0]->mean_energy_eV) > 0;
    for (const Group& group : fits ? groups : std::vector<Group>()) {
      const double estimate_K = line.at(group[group.size() / 2]->mean_energy_eV);
      for (TracedRun* run : group) {
        initial_K(run) = std::round(100 * estimate_K) / 100;
      }
    }
    warnings.push_back(fmt::format(
        "Traces that do not show their initial temperature have {} total energies. {}; {}.",
        groups.size(),
        fits ? "They are grouped by energy, and their initial temperatures are only estimates"
             : "They are pooled, since their temperatures do not rise with the energy",
        advice));
  }
  const auto adrift = std::ranges::count_if(runs, [](TracedRun& run) {
    return std::isnan(initial_K(&run)) && std::isnan(run.mean_energy_eV);
  });
  if (adrift > 1) {
    warnings.push_back(
        fmt::format("{} traces show neither their initial temperature nor their energy, and are "
                    "pooled; if they differ, {}.",
                    adrift, advice));
  }
  return warnings;
}

}  // namespace zmelt::traces
