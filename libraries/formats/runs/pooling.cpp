#include "runs/pooling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "runs/order.hpp"

namespace zmelt::runs {
namespace {

using Group = std::vector<const Run*>;
/// A run of one set, and its copy in another.
using Copies = std::vector<std::pair<const Run*, const Run*>>;

constexpr std::array outcomes = {&Run::waiting_time_ps, &Run::solid_temperature_K,
                                 &Run::liquid_temperature_K};
/// Comparing every two sets takes too long beyond this.
constexpr std::size_t most_sets = 50;

bool outlasts(const Run& run, double window_ps) {
  return !run.melted || run.waiting_time_ps > window_ps;
}

/// How a column of numbers was rounded: to a decimal place, or to so many significant digits.
class Rounding {
 public:
  void include(double number) {
    is_empty_ = is_empty_ && std::isnan(number);
    const auto is_finer = [&](double step) {
      return step > 1e-7 && std::abs(std::remainder(number, step)) > 1e-8;
    };
    while (is_finer(decimal_step_)) {
      decimal_step_ /= 10;
    }
    while (is_finer(relative_step_ * leading_place(number))) {
      relative_step_ /= 10;
    }
  }

  bool is_empty() const { return is_empty_; }
  double step_at(double number) const {
    return std::fmax(decimal_step_, relative_step_ * leading_place(number));
  }

 private:
  static double leading_place(double number) {
    return std::pow(10, std::floor(std::log10(std::abs(number))));
  }

  bool is_empty_ = true;
  double decimal_step_ = 1;
  double relative_step_ = 0.01;
};

/// A set's runs by initial temperature, and how each outcome is rounded.
struct Indexed {
  std::map<double, Group> groups;
  std::array<Rounding, 3> roundings = {};

  explicit Indexed(const RunSet& set) {
    for (const Run& run : set.runs) {
      groups[temperature_key(run)].push_back(&run);
      for (std::size_t i = 0; i < outcomes.size(); ++i) {
        roundings[i].include(run.*outcomes[i]);
      }
    }
  }
};

/// How many runs of the smaller group have a twin in the larger, and how many would by chance.
struct Overlap {
  double runs = 0;
  double twins = 0;
  double by_chance = 0;

  /// Minus the logarithm of Chernoff's bound on the chance of so many twins.
  double evidence() const {
    const auto term = [](double found, double expected) {
      return found > 0 ? found * std::log(found / expected) : 0;
    };
    return twins > by_chance ? term(twins, by_chance) + term(runs - twins, runs - by_chance) : 0;
  }
};

/// Pairs runs whose outcomes agree to the digits that both sets keep. The chance of a twin is taken
/// from the ties within the larger group, or as 1 in 30 for each number if that group is small.
Overlap match(Group a, Group b, const Indexed& first, const Indexed& second, Copies& twins) {
  // A longer window changes the liquid's mean, and the fate of an unmelted run.
  const bool same_window = !(std::abs(a[0]->window_ps - b[0]->window_ps) > 0);
  const double window_ps = std::min(a[0]->window_ps, b[0]->window_ps);
  std::array<bool, 3> compared = {};
  double odds = 1;
  for (std::size_t i = 0; i < (same_window ? 3 : 2); ++i) {
    compared[i] = !first.roundings[i].is_empty() && !second.roundings[i].is_empty();
    odds *= compared[i] ? 30 : 1;
  }
  const auto tolerance = [&](std::size_t i, double number) {
    const double step =
        std::max(first.roundings[i].step_at(number), second.roundings[i].step_at(number));
    return compared[i] ? 0.501 * step + 1e-6 * std::abs(number) : HUGE_VAL;
  };
  const auto agree = [&](const Run* x, const Run* y) {
    const auto differs = [&](std::size_t i) {
      return std::abs(x->*outcomes[i] - y->*outcomes[i]) > tolerance(i, x->*outcomes[i]);
    };
    return x->melted == y->melted && !differs(0) && !differs(1) && !differs(2);
  };
  const auto rank = [](const Run* run) {
    return std::pair(run->melted,
                     run->melted ? run->waiting_time_ps : std::fmax(run->solid_temperature_K, 0.0));
  };
  for (Group* group : {&a, &b}) {
    std::erase_if(*group,
                  [&](const Run* run) { return !same_window && outlasts(*run, window_ps); });
    std::ranges::stable_sort(*group, {}, rank);
  }
  Group& larger = a.size() >= b.size() ? a : b;
  const Group& smaller = a.size() >= b.size() ? b : a;
  // The first unused twin among the runs that rank near this one.
  std::vector<bool> used(larger.size());
  const auto twin_of = [&](const Run* run) {
    const double margin = tolerance(run->melted ? 0 : 1, rank(run).second);
    auto i = static_cast<std::size_t>(
        std::ranges::lower_bound(larger, std::pair(run->melted, rank(run).second - margin), {},
                                 rank) -
        larger.begin());
    for (;
         i < larger.size() && rank(larger[i]) <= std::pair(run->melted, rank(run).second + margin);
         ++i) {
      if (!used[i] && larger[i] != run && agree(larger[i], run)) {
        return i;
      }
    }
    return larger.size();
  };
  const auto size = static_cast<double>(larger.size());
  const auto ties =
      std::ranges::count_if(larger, [&](const Run* run) { return twin_of(run) < larger.size(); });
  for (const Run* run : smaller) {
    if (const std::size_t i = twin_of(run); i < larger.size()) {
      used[i] = true;
      twins.push_back(&larger == &a ? std::pair(larger[i], run) : std::pair(run, larger[i]));
    }
  }
  const double chance =
      (static_cast<double>(ties) + std::min(1.0, size * size / odds)) / std::max(size, 1.0);
  const auto runs = static_cast<double>(smaller.size());
  return {runs, static_cast<double>(twins.size()), runs * std::min(chance, 1.0)};
}

Copies match_numbers(const Group& a, const Group& b) {
  std::map<std::int64_t, const Run*> numbered;
  for (const Run* run : a) {
    numbered[run->index] = run;
  }
  Copies copies;
  for (const Run* run : b) {
    if (const auto found = numbered.extract(run->index); found && run->index != unnumbered) {
      copies.emplace_back(found.mapped(), run);
    }
  }
  return copies;
}

/// Runs that outlast the shorter of two windows have no waiting time to be recognised by, and can
/// stand for one another. This pairs them off, in the share in which the melts are copies.
void pair_survivors(Group a, Group b, double share, Copies& copies) {
  if (!(std::abs(a[0]->window_ps - b[0]->window_ps) > 0)) {
    return;
  }
  const double window_ps = std::min(a[0]->window_ps, b[0]->window_ps);
  for (Group* group : {&a, &b}) {
    std::erase_if(*group, [&](const Run* run) { return !outlasts(*run, window_ps); });
  }
  const auto count = std::lround(share * static_cast<double>(std::min(a.size(), b.size())));
  for (std::size_t i = 0; std::cmp_less(i, count); ++i) {
    copies.emplace_back(a[i], b[i]);
  }
}

/// The runs that two sets share. `doubtful` counts twins that are too many for chance, but of which
/// chance could explain some.
Copies find_copies(const Indexed& first, const Indexed& second, bool same_system, double pairs,
                   std::size_t& doubtful) {
  Overlap all;
  std::vector<std::pair<Overlap, Copies>> found;
  for (const auto& [temperature_K, b] : second.groups) {
    // A table may have rounded its initial temperatures.
    auto a = first.groups.find(temperature_K);
    a = a != first.groups.end() || same_system
            ? a
            : first.groups.lower_bound(temperature_K * (1 - 5e-5));
    if (a == first.groups.end() || a->first > temperature_K * (1 + 5e-5)) {
      continue;
    }
    auto& [overlap, copies] = found.emplace_back();
    overlap = same_system ? Overlap() : match(a->second, b, first, second, copies);
    all = {all.runs + overlap.runs, all.twins + overlap.twins, all.by_chance + overlap.by_chance};
    // Numbers also pair the runs that only the longer window saw melt.
    const auto alike = std::ranges::count_if(
        copies, [](const auto& each) { return each.first->index == each.second->index; });
    if (Copies numbered = match_numbers(a->second, b);
        same_system || (2 * alike > std::ssize(copies) && overlap.twins >= 0.95 * overlap.runs &&
                        numbered.size() > copies.size())) {
      copies = std::move(numbered);
    } else {
      pair_survivors(a->second, b, overlap.runs > 0 ? overlap.twins / overlap.runs : 1, copies);
    }
  }
  const double enough = std::log(100 * pairs);
  Copies shared;
  for (const auto& [overlap, copies] : found) {
    if (!same_system && all.evidence() < enough &&
        overlap.evidence() < enough + std::log(static_cast<double>(found.size()))) {
      continue;
    }
    if (overlap.twins >= 0.95 * overlap.runs || overlap.twins > 20 * overlap.by_chance) {
      shared.insert(shared.end(), copies.begin(), copies.end());
    } else if (overlap.evidence() > 1) {
      doubtful += copies.size();
    }
  }
  return shared;
}

}  // namespace

PooledRuns pool_runs(std::span<const RunSet> sets) {
  const std::vector<Indexed> indexed(sets.begin(), sets.end());
  const auto pairs = static_cast<double>(sets.size() * (sets.size() - 1)) / 2;
  PooledRuns pooled;
  // Each copy leads to the run that is kept in its place.
  std::map<const Run*, const Run*> replaced_by;
  const auto kept = [&](const Run* run) {
    while (replaced_by.contains(run)) {
      run = replaced_by[run];
    }
    return run;
  };
  for (std::size_t j = 0; j < sets.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const bool same_system = sets[i].system != nullptr && sets[i].system == sets[j].system;
      if (!same_system && sets.size() > most_sets) {
        continue;
      }
      std::size_t doubtful = 0;
      const Copies copies = find_copies(indexed[i], indexed[j], same_system, pairs, doubtful);
      for (const auto& [first, second] : copies) {
        const Run* a = kept(first);
        const Run* b = kept(second);
        if (a != b) {
          replaced_by.insert(b->window_ps > a->window_ps ? std::pair(a, b) : std::pair(b, a));
        }
      }
      if (!same_system && copies.size() + doubtful > 0) {
        pooled.warnings.push_back(fmt::format(
            "{} of the runs in \"{}\" are also in \"{}\", and count once{}. Is a table imported "
            "twice?",
            copies.size(), sets[j].name, sets[i].name,
            doubtful > 0 ? fmt::format("; up to {} more may be, and count twice", doubtful) : ""));
      }
    }
  }
  for (const RunSet& set : sets) {
    std::ranges::copy_if(set.runs, std::back_inserter(pooled.runs),
                         [&](const Run& run) { return !replaced_by.contains(&run); });
  }
  std::ranges::stable_sort(pooled.runs, {}, temperature_key);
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
