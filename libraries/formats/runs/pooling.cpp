#include "runs/pooling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "runs/order.hpp"

namespace zmelt::runs {
namespace {

/// One set's runs at one initial temperature.
struct Group {
  const RunSet* set;
  std::vector<const Run*> runs = {};
};

/// A run of an earlier set, and the run of a later one that repeats it.
using Repeats = std::vector<std::pair<const Run*, const Run*>>;

constexpr std::array outcomes = {&Run::waiting_time_ps, &Run::solid_temperature_K,
                                 &Run::liquid_temperature_K};
/// Two numbers agree if they are this close, since tables keep only some digits.
constexpr double relative_tolerance = 1e-6;

bool agree(double a, double b) { return std::abs(a - b) <= relative_tolerance * std::abs(a); }

/// How many of the outcomes that both runs have agree, or −1 if any differs.
int agreement(const Run& a, const Run& b) {
  int count = 0;
  for (const auto outcome : outcomes) {
    if (a.melted != b.melted ||
        !(std::isnan(a.*outcome + b.*outcome) || agree(a.*outcome, b.*outcome))) {
      return -1;
    }
    count += agree(a.*outcome, b.*outcome) ? 1 : 0;
  }
  return count;
}

bool same_system(const RunSet& a, const RunSet& b) {
  return a.system != nullptr && a.system == b.system;
}

/// The runs of equal numbers, if one system simulated both groups, or if most that can be compared
/// agree. A longer window changes the plateaus, and can turn an unmelted run into a melt.
Repeats repeats_by_number(const Group& earlier, const Group& later) {
  std::map<std::int64_t, const Run*> numbered;
  for (const Run* run : earlier.runs) {
    numbered[run->index] = run;
  }
  numbered.erase(unnumbered);
  Repeats repeats;
  int votes = 0;
  for (const Run* b : later.runs) {
    if (const auto found = numbered.extract(b->index)) {
      const Run* a = repeats.emplace_back(found.mapped(), b).first;
      if (!(std::abs(a->window_ps - b->window_ps) > 0)) {
        votes += std::min(agreement(*a, *b), 1);
      } else if (a->melted && b->melted) {
        votes += agree(a->waiting_time_ps, b->waiting_time_ps) ? 1 : -1;
      }
    }
  }
  return same_system(*earlier.set, *later.set) || votes > 0 ? repeats : Repeats();
}

/// The runs of equal outcomes, for tables that were sorted or numbered afresh. In long tables,
/// waiting times alone tie by chance, so they count only if the groups match throughout. With a
/// temperature too, a tenth of the smaller group is enough.
Repeats repeats_by_outcome(const Group& earlier, const Group& later) {
  const auto lacks_solid = [](const Run* run) {
    return !run->melted && std::isnan(run->solid_temperature_K);
  };
  const bool by_solid = std::ranges::none_of(earlier.runs, lacks_solid) &&
                        std::ranges::none_of(later.runs, lacks_solid);
  const auto sort_key = [&](const Run* run) {
    return run->melted ? run->waiting_time_ps : by_solid ? -run->solid_temperature_K : 0;
  };
  std::multimap<double, const Run*> unmatched;
  for (const Run* run : earlier.runs) {
    unmatched.emplace(sort_key(run), run);
  }
  Repeats repeats;
  std::size_t with_temperature = 0;
  for (const Run* run : later.runs) {
    const double margin = relative_tolerance * std::abs(sort_key(run));
    const auto end = unmatched.upper_bound(sort_key(run) + margin);
    const auto twin =
        std::find_if(unmatched.lower_bound(sort_key(run) - margin), end,
                     [&](const auto& each) { return agreement(*each.second, *run) >= 0; });
    if (twin != end) {
      with_temperature += agreement(*twin->second, *run) > 1 ? 1 : 0;
      repeats.emplace_back(twin->second, run);
      unmatched.erase(twin);
    }
  }
  const bool throughout = unmatched.empty() && repeats.size() == later.runs.size();
  return throughout || 10 * with_temperature > std::min(earlier.runs.size(), later.runs.size())
             ? repeats
             : Repeats();
}

/// A number that a run's copy would share.
double signature(const Run& run) {
  return run.melted ? run.waiting_time_ps : run.solid_temperature_K;
}

/// The repeats between each two sets. Of many sets, only those that share a number are compared.
std::map<std::pair<const RunSet*, const RunSet*>, Repeats> find_repeats(
    const std::map<double, std::vector<Group>>& groups_at) {
  std::map<std::pair<const RunSet*, const RunSet*>, Repeats> found;
  for (const auto& [temperature_K, groups] : groups_at) {
    const bool many = groups.size() > 20;
    std::map<float, std::set<const Group*>> groups_with;
    for (const Group& later : groups) {
      std::set<const Group*> candidates;
      for (const Group* each = groups.data(); each != &later && !many; ++each) {
        candidates.insert(each);
      }
      for (const Run* run : later.runs) {
        if (many && !std::isnan(signature(*run))) {
          std::set<const Group*>& sharing = groups_with[static_cast<float>(signature(*run))];
          candidates.insert(sharing.begin(), sharing.end());
          sharing.insert(&later);
        }
      }
      candidates.erase(&later);
      for (const Group* earlier : candidates) {
        const Repeats by_number = repeats_by_number(*earlier, later);
        const Repeats by_outcome = repeats_by_outcome(*earlier, later);
        for (const auto& repeat : by_outcome.size() > by_number.size() ? by_outcome : by_number) {
          found[{earlier->set, later.set}].push_back(repeat);
        }
      }
    }
  }
  return found;
}

/// Rounded numbers agree by chance about one time in 30. This asks for enough agreeing numbers that
/// a false match among all pairs of sets has a chance below 1%.
bool beyond_chance(const Repeats& repeats, std::size_t sets) {
  int numbers = 0;
  for (const auto& [a, b] : repeats) {
    numbers += std::max(agreement(*a, *b), agree(a->waiting_time_ps, b->waiting_time_ps) ? 1 : 0);
  }
  return std::pow(30, numbers) > 100 * static_cast<double>(sets * (sets - 1)) / 2;
}

}  // namespace

PooledRuns pool_runs(std::span<const RunSet> sets) {
  std::map<double, std::vector<Group>> groups_at;
  for (const RunSet& set : sets) {
    for (const Run& run : set.runs) {
      std::vector<Group>& groups = groups_at[temperature_key(run)];
      if (groups.empty() || groups.back().set != &set) {
        groups.push_back({&set});
      }
      groups.back().runs.push_back(&run);
    }
  }
  PooledRuns pooled;
  // Each repeated run leads to the copy that is kept in its place.
  std::map<const Run*, const Run*> replaced_by;
  const auto kept = [&](const Run* run) {
    while (replaced_by.contains(run)) {
      run = replaced_by[run];
    }
    return run;
  };
  for (const auto& [sources, repeats] : find_repeats(groups_at)) {
    const bool expected = same_system(*sources.first, *sources.second);
    if (!expected && !beyond_chance(repeats, sets.size())) {
      continue;
    }
    for (const auto& [first, second] : repeats) {
      const Run* a = kept(first);
      const Run* b = kept(second);
      if (a != b) {
        replaced_by.insert(b->window_ps > a->window_ps ? std::pair(a, b) : std::pair(b, a));
      }
    }
    if (!expected) {
      pooled.warnings.push_back(
          fmt::format("{} of the runs in \"{}\" are also in \"{}\", and count once. Is a table "
                      "imported twice?",
                      repeats.size(), sources.second->name, sources.first->name));
    }
  }
  for (const auto& [temperature_K, groups] : groups_at) {
    for (const Group& group : groups) {
      for (const Run* run : group.runs) {
        if (!replaced_by.contains(run)) {
          pooled.runs.push_back(*run);
        }
      }
    }
  }
  return pooled;
}

// One system has one energy at each T₀, apart from small differences in how programs count degrees
// of freedom and draw velocities. So this looks for two clusters, over 0.5% apart.
void warn_of_unlike_energies(std::span<const Run> runs, std::vector<std::string>& warnings) {
  std::vector<double> energies_eV;
  while (!runs.empty() && !std::isnan(runs[0].initial_temperature_K)) {
    const std::span<const Run> group = runs.first(first_group_size(runs));
    runs = runs.subspan(group.size());
    energies_eV.clear();
    for (const Run& run : group) {
      if (!std::isnan(run.energy_eV)) {
        energies_eV.push_back(run.energy_eV);
      }
    }
    std::ranges::sort(energies_eV);
    const auto gap = std::ranges::adjacent_find(energies_eV, [&](double low, double high) {
      return high - low >
             std::max(0.005 * std::abs(low), (energies_eV.back() - energies_eV[0]) / 4);
    });
    if (gap != energies_eV.end()) {
      warnings.push_back(fmt::format(
          "At T0 = {:g} K, some runs have an energy of {:.6g} eV and others of {:.6g} eV. Unless "
          "only the zero of energy differs, they are of different systems and must not be pooled.",
          group[0].initial_temperature_K, gap[0], gap[1]));
      return;
    }
  }
}

}  // namespace zmelt::runs
