#include "coverage.hpp"

#include <algorithm>
#include <numeric>

#include "diagram.hpp"

namespace zmelt::free_energy {
namespace {

/// All of these count levels. A phase that does not last near T_m is tried this far from it.
constexpr int widest_search = 12;
constexpr int search_step = 5;
/// From a spoiled point to the next try.
constexpr int retreat = 3;
constexpr int near_melting = 2;

/// The way from T_m into the phase's own region, where it is quieter.
int inwards(const PhaseData& phase) { return phase.is_crystal() ? -1 : 1; }

/// From T_m to a phase's second run and its switches. Near T_m, a liquid may be slow to relax.
int first_step(const PhaseData& phase) { return phase.is_crystal() ? -2 : 3; }

int melting_level(const Survey& survey, double isobar_GPa) {
  return static_cast<int>(std::lround(level_of(survey.guesses_K.at(isobar_GPa))));
}

/// Beyond all spoiled points, if there are any. More heat is no cure for a liquid that tears.
std::optional<int> quieter_level(const PhaseData& phase, const Isobar& isobar) {
  std::optional<int> quieter;
  for (const auto& [level, point] : isobar.points) {
    if (point.is_spoiled && !point.has_torn && (!quieter || !phase.is_crystal())) {
      quieter = level + retreat * inwards(phase);
    }
  }
  return quieter;
}

bool was_tried_near(const Isobar& isobar, int level) {
  return isobar.points.lower_bound(level - 1) != isobar.points.upper_bound(level + 1);
}

/// A run that is still to be made, because the switches so far were not quiet.
std::optional<int> level_to_retreat_to(const Survey& survey, const PhaseData& phase,
                                       double isobar_GPa) {
  const Isobar& isobar = phase.isobars.at(isobar_GPa);
  const std::optional<int> quieter = quieter_level(phase, isobar);
  return quieter && !was_tried_near(isobar, *quieter) &&
                 std::abs(*quieter - melting_level(survey, isobar_GPa)) <= widest_search
             ? quieter
             : std::nullopt;
}

/// Whether another crystal's G is clearly lower. A fit's error grows beyond its runs.
bool is_beaten(const Survey& survey, std::size_t crystal, double isobar_GPa, int level) {
  const double at_K = temperature_of(level);
  const std::size_t stable = stable_phase(survey, at_K, isobar_GPa, true).value_or(crystal);
  const Gap gap = gap_between(survey, stable, crystal, at_K, isobar_GPa);
  return gap.value_eV > errors_to_beat * gap.error_eV;
}

/// The lowest temperature or, if the crystal does not last there, halfway to where it does.
/// Nothing if it is beaten at both ends of the span that is still unknown.
std::optional<int> level_for_transitions(const Survey& survey, std::size_t crystal,
                                         double isobar_GPa, double lowest_K) {
  const Isobar& isobar = survey.phases[crystal].isobars.at(isobar_GPa);
  const int lowest = static_cast<int>(std::floor(level_of(lowest_K)));
  const int lasting = isobar.lasting_levels().front();
  const bool has_failed = isobar.points.begin()->first < lasting;
  const int cold_end = has_failed ? std::prev(isobar.points.find(lasting))->first : lowest;
  if (lasting <= lowest || (is_beaten(survey, crystal, isobar_GPa, lasting) &&
                            is_beaten(survey, crystal, isobar_GPa, std::max(lowest, cold_end)))) {
    return std::nullopt;
  }
  return std::max(lowest, has_failed ? std::midpoint(cold_end, lasting) : lasting - widest_search);
}

std::vector<int> wanted_levels(const Survey& survey, const Goal& goal, std::size_t place,
                               double isobar_GPa) {
  const PhaseData& phase = survey.phases[place];
  const Isobar& isobar = phase.isobars.at(isobar_GPa);
  const int melting = melting_level(survey, isobar_GPa);
  const std::vector<int> lasting = isobar.lasting_levels();
  std::vector<int> levels = {melting};
  // Any two runs near T_m give the slopes there.
  const auto is_near = [&](int level) { return std::abs(level - melting) <= near_melting; };
  if (std::ranges::count_if(lasting, is_near) < 2) {
    levels.push_back(melting + first_step(phase));
  }
  if (!isobar.points.empty() && lasting.size() < 2) {
    for (int away = 2 + search_step; away <= widest_search; away += search_step) {
      levels.push_back(melting + away * inwards(phase));
    }
  }
  if (const std::optional<int> quieter = level_to_retreat_to(survey, phase, isobar_GPa)) {
    levels.push_back(*quieter);
  }
  const std::optional<Melting> found = melting_at(survey, isobar_GPa);
  // Between the last run that lasted and the first that did not, there may be room for more.
  if (found && !found->is_found && (place == found->from || place == found->to)) {
    levels.push_back(static_cast<int>(std::lround(level_of(found->temperature_K))));
  }
  const auto has_crystal = [&](const PhaseData& each) {
    return each.is_crystal() && each.has_gibbs_energy &&
           !each.isobars.at(isobar_GPa).lasting_levels().empty();
  };
  if (found && has_crystal(phase) && std::ranges::count_if(survey.phases, has_crystal) > 1) {
    if (const std::optional<int> colder = level_for_transitions(
            survey, place, isobar_GPa, goal.lowest_for(found->temperature_K))) {
      levels.push_back(*colder);
    }
  }
  std::erase_if(levels, [&](int level) { return was_tried_near(isobar, level); });
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

/// Long enough to be slow, if the friction so far holds, but at most eight times the longest.
double next_duration(const StatePoint& point) {
  if (!point.has_gibbs_energy()) {
    return first_duration;
  }
  const double longest = point.cycles.rbegin()->first;
  const double factor = 1.5 * point.friction() / most_slow_dissipation / longest;
  return longest * std::clamp(std::exp2(std::ceil(std::log2(factor))), 2.0, 8.0);
}

}  // namespace

std::optional<int> switching_level(const Survey& survey, std::size_t phase, double isobar_GPa) {
  const PhaseData& data = survey.phases[phase];
  const Isobar& isobar = data.isobars.at(isobar_GPa);
  std::vector<int> levels = isobar.lasting_levels();
  std::erase_if(levels, [&](int level) { return isobar.points.at(level).is_spoiled; });
  if (levels.empty()) {
    return std::nullopt;
  }
  const std::optional<int> quieter = quieter_level(data, isobar);
  const double wanted =
      quieter ? *quieter : level_of(survey.guesses_K.at(isobar_GPa)) + first_step(data);
  // A point that has proved quiet is kept, unless T_m has turned out to be far from it.
  return std::ranges::min(levels, {}, [&](int level) {
    return std::abs(level - wanted) - (isobar.points.at(level).has_gibbs_energy() ? 3 : 0);
  });
}

std::vector<Job> missing_states(const Survey& survey, const Goal& goal) {
  std::vector<Job> jobs;
  for (const auto& [isobar_GPa, guess_K] : survey.guesses_K) {
    for (std::size_t phase = 0; phase < survey.phases.size() && !std::isnan(guess_K); ++phase) {
      if (survey.phases[phase].isobars.at(isobar_GPa).ramp_failure.empty()) {
        for (const int level : wanted_levels(survey, goal, phase, isobar_GPa)) {
          jobs.push_back({Job::Kind::state, phase, isobar_GPa, level});
        }
      }
    }
  }
  return jobs;
}

std::vector<Job> missing_cycles(const Survey& survey) {
  std::vector<Job> jobs;
  for (std::size_t phase = 0; phase < survey.phases.size(); ++phase) {
    std::vector<Job> possible;
    for (const auto& [isobar_GPa, isobar] : survey.phases[phase].isobars) {
      if (const std::optional<int> level = switching_level(survey, phase, isobar_GPa)) {
        possible.push_back({Job::Kind::cycle, phase, isobar_GPa, *level, first_duration});
      }
    }
    for (Job& job : possible) {
      const PhaseData& data = survey.phases[phase];
      const Isobar& isobar = data.isobars.at(job.pressure_GPa);
      if ((&job == &possible.front() || &job == &possible.back()) &&
          !level_to_retreat_to(survey, data, job.pressure_GPa) &&
          std::ranges::none_of(isobar.points,
                               [](const auto& each) { return each.second.has_slow_cycle(); })) {
        job.duration = next_duration(isobar.points.at(job.level));
        jobs.insert(jobs.end(), 2, job);
      }
    }
  }
  return jobs;
}

std::vector<Job> missing_series(const Survey& survey) {
  std::vector<Job> jobs;
  for (std::size_t phase = 0; phase < survey.phases.size(); ++phase) {
    const PhaseData& data = survey.phases[phase];
    for (const auto& [isobar_GPa, isobar] : data.isobars) {
      const auto& points = isobar.points;
      std::vector<int> levels = isobar.lasting_levels();
      std::erase_if(levels, [&](int level) { return points.at(level).corrections.is_spoiled(); });
      if (!data.is_fitted() || !data.has_gibbs_energy || levels.empty()) {
        continue;
      }
      // The difference of the entropies is noisy, so a correction tells most at T_m itself.
      const int melting = melting_level(survey, isobar_GPa);
      const int nearest =
          std::ranges::min(levels, {}, [&](int level) { return std::abs(level - melting); });
      if (std::abs(nearest - melting) == 1 && !points.contains(melting)) {
        jobs.push_back({Job::Kind::state, phase, isobar_GPa, melting});
      } else if (!points.at(nearest).corrections.counts()) {
        jobs.push_back({Job::Kind::series, phase, isobar_GPa, nearest});
      }
    }
  }
  return jobs;
}

}  // namespace zmelt::free_energy
