#include "search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "allocation.hpp"
#include "coverage.hpp"
#include "limits_of_fit.hpp"

namespace zmelt::free_energy {
namespace {

constexpr std::size_t most_rounds = 200;
/// A round may cost this many times all earlier ones. What they have shown may still be wrong.
constexpr double largest_growth = 5;
/// Isobars are at least and at most this far apart, in the logarithm of the volume.
constexpr double least_compression = 0.03;
constexpr double most_compression = 0.07;

/// Those of the wanted pressures that are not too close together, and more where they are too far
/// apart. Murnaghan's equation of state, with B′ = 4.5, gives their volumes well enough for that.
std::vector<double> isobars_between(std::vector<double> wanted_GPa, double modulus_GPa) {
  if (std::isnan(modulus_GPa)) {
    return wanted_GPa;
  }
  std::ranges::sort(wanted_GPa);
  const double lowest_GPa = wanted_GPa.front();
  const auto compression = [&](double pressure_GPa) {
    return std::log1p(4.5 * (pressure_GPa - lowest_GPa) / modulus_GPa) / 4.5;
  };
  std::vector<double> between;
  double last = 0;
  for (const double pressure_GPa : wanted_GPa) {
    const double gap = compression(pressure_GPa) - last;
    const bool is_highest = pressure_GPa == wanted_GPa.back();
    if (!is_highest && (gap < least_compression ||
                        compression(wanted_GPa.back()) - last - gap < least_compression / 2)) {
      continue;
    }
    const double parts = std::ceil(gap / most_compression);
    for (int part = 1; part < parts; ++part) {
      const double rise_GPa = modulus_GPa / 4.5 * std::expm1(4.5 * (last + gap * part / parts));
      between.push_back(lowest_GPa + std::stod(fmt::format("{:.3g}", rise_GPa)));
    }
    between.push_back(pressure_GPa);
    last += gap;
  }
  return between;
}

/// Ramps scatter by about 10%, so the highest alone would be too high. One that ends far below it
/// is of a crystal that does not matter.
double mean_of_highest_K(std::vector<double> guesses_K) {
  const double least_K = 0.8 * std::ranges::max(guesses_K);
  std::erase_if(guesses_K, [&](double each) { return each < least_K; });
  return std::reduce(guesses_K.begin(), guesses_K.end()) / static_cast<double>(guesses_K.size());
}

class Search {
 public:
  Search(const Goal& goal, Survey& survey, StageContext& context)
      : goal_(goal), survey_(survey), context_(context) {}

  void run() {
    const auto [lowest_GPa, highest_GPa] = std::ranges::minmax(goal_.pressures_GPa);
    if (!add_isobars({lowest_GPa, highest_GPa}) ||
        !add_isobars(isobars_between(goal_.pressures_GPa, modulus_GPa(lowest_GPa)))) {
      return;
    }
    if (survey_.has_fit() && !locate_with_fit()) {
      return;
    }
    do {
      for (std::size_t round = 0; round < most_rounds && next_round(); ++round) {
        move_guesses();
      }
    } while (!survey_.is_out_of_budget && !survey_.is_partial && give_up_fit());
  }

 private:
  /// The fit's own T_m costs little, and shows where corrections are needed. False if the search
  /// must end.
  bool locate_with_fit() {
    survey_.takes_fit_as_it_is = true;
    for (std::size_t round = 0; round < most_rounds; ++round) {
      std::vector<Job> jobs = missing_cycles(survey_);
      std::ranges::copy(missing_states(survey_, goal_), std::back_inserter(jobs));
      if (jobs.empty() || !compute("runs of the fitted EAM", jobs)) {
        break;
      }
      move_guesses();
    }
    survey_.takes_fit_as_it_is = false;
    return !survey_.is_out_of_budget && !survey_.is_partial;
  }

  /// Starts those phases again that the fit cannot answer for. False if the search has ended.
  bool give_up_fit() {
    const Shortfall shortfall = shortfall_of_fit(survey_, goal_);
    if (shortfall.phases.empty()) {
      return false;
    }
    // An answer that falls short is not given up for a search that the budget cannot finish.
    const bool has_answer = std::ranges::any_of(goal_.pressures_GPa, [&](double pressure_GPa) {
      return melting_at(survey_, pressure_GPa).value_or(Melting()).is_found;
    });
    if (has_answer &&
        goal_.budget_atom_steps - survey_.work().cost() < 3 * goal_.plain_atom_steps) {
      survey_.is_out_of_budget = true;
      return false;
    }
    context_.warn_now(survey_.shortfalls.emplace_back(shortfall.sentence));
    for (const std::size_t place : shortfall.phases) {
      PhaseData& phase = survey_.phases[place];
      phase = {phase.name, phase.kind, phase.material.without_fit(), phase.repeats};
    }
    if (!survey_.has_fit()) {
      located_GPa_.clear();
    }
    return heat_crystals();
  }

  void move_guesses() {
    for (auto& [isobar_GPa, guess_K] : survey_.guesses_K) {
      if (const std::optional<Melting> melting = melting_at(survey_, isobar_GPa)) {
        const double found_K =
            melting->is_found ? melting->temperature_K : extrapolated_K(*melting);
        const bool stays = melting->is_found && located_GPa_.contains(isobar_GPa) &&
                           !is_worth_following(*melting, guess_K);
        guess_K = stays || std::isnan(found_K) ? guess_K : found_K;
        if (melting->is_found) {
          located_GPa_.insert(isobar_GPa);
        }
      }
    }
  }

  /// Once T_m has been found, a shift by under one level is not worth a round of new runs. A
  /// correction costs more the further it is from T_m, but the first ones may be far off.
  bool is_worth_following(const Melting& melting, double guess_K) const {
    const double levels = std::abs(level_of(melting.temperature_K / guess_K));
    return survey_.has_fit() && !survey_.takes_fit_as_it_is
               ? levels >= 0.3 && std::abs(melting.temperature_K - guess_K) >
                                      temperature_K(survey_, melting).half_width()
               : levels >= (survey_.has_fit() ? 0.3 : 1);
  }

  /// Where the two fits would cross beyond their ranges, but no further than a factor of 1.5.
  double extrapolated_K(const Melting& bound) const {
    Surfaces surfaces(survey_.phases.size());
    for (const std::size_t phase : {bound.from, bound.to}) {
      surfaces[phase] = &survey_.phases[phase].surface.value();
    }
    const double ratio = crossing_K(surfaces, bound) / bound.temperature_K;
    return bound.temperature_K * std::clamp(ratio, 1 / 1.5, 1.5);
  }

  /// Of the stiffest crystal; `missing` if no ramp came to an end.
  double modulus_GPa(double isobar_GPa) const {
    double stiffest_GPa = missing;
    for (const PhaseData& phase : survey_.phases) {
      if (const auto& ramp = phase.isobars.at(isobar_GPa).ramp) {
        stiffest_GPa = std::fmax(stiffest_GPa, ramp->bulk_modulus_GPa);
      }
    }
    return stiffest_GPa;
  }

  /// False if the search must end.
  bool add_isobars(const std::vector<double>& pressures_GPa) {
    for (const double pressure_GPa : pressures_GPa) {
      survey_.guesses_K.emplace(pressure_GPa, missing);
    }
    return heat_crystals();
  }

  /// On each isobar that is new to them. False if the search must end.
  bool heat_crystals() {
    std::vector<Job> ramps;
    for (const auto& [pressure_GPa, guess_K] : survey_.guesses_K) {
      for (std::size_t phase = 0; phase < survey_.phases.size(); ++phase) {
        if (survey_.phases[phase].isobars.try_emplace(pressure_GPa).second &&
            phase != survey_.liquid()) {
          ramps.push_back({Job::Kind::ramp, phase, pressure_GPa,
                           static_cast<int>(level_of(goal_.rough_melting_K))});
        }
      }
    }
    const bool goes_on = ramps.empty() || compute("first guess", ramps);
    std::map<double, std::vector<double>> guesses_K;
    for (const Job& job : ramps) {
      if (const auto& ramp = survey_.phases[job.phase].isobars.at(job.pressure_GPa).ramp) {
        guesses_K[job.pressure_GPa].push_back(ramp->guess_at_melting_K());
      }
    }
    for (const auto& [pressure_GPa, of_crystals_K] : guesses_K) {
      if (!located_GPa_.contains(pressure_GPa)) {
        survey_.guesses_K.at(pressure_GPa) = mean_of_highest_K(of_crystals_K);
      }
    }
    return goes_on;
  }

  double cost_of(std::span<const Job> jobs) const {
    double atom_steps = 0;
    for (const Job& job : jobs) {
      atom_steps += expected_work(survey_, job).cost();
    }
    return atom_steps;
  }

  /// False if the search has ended.
  bool next_round() {
    std::vector<Job> jobs = missing_states(survey_, goal_);
    if (const std::vector<Job> cycles = missing_cycles(survey_); !cycles.empty()) {
      jobs.insert(jobs.begin(), cycles.begin(), cycles.end());
      return compute("first switches", jobs);
    }
    if (const std::vector<Job> series = missing_series(survey_); !series.empty()) {
      return compute("first corrections", series);
    }
    const double spent = survey_.work().cost();
    const double spare = goal_.budget_atom_steps - spent - cost_of(jobs);
    Allocation more = allocate(survey_, goal_, jobs, std::min(spare, largest_growth * spent));
    if (more.lacks_budget) {
      more = allocate(survey_, goal_, jobs, spare);
      more.jobs.resize(std::min<std::size_t>(more.jobs.size(), 2));
    }
    survey_.is_out_of_budget = more.lacks_budget;
    const bool only_locates = more.jobs.empty();
    jobs.insert(jobs.begin(), more.jobs.begin(), more.jobs.end());
    if (jobs.empty() && !survey_.is_out_of_budget) {
      jobs = missing_probes(survey_, goal_);
    }
    return !jobs.empty() && compute(only_locates        ? "runs of each phase"
                                    : survey_.has_fit() ? "switches and corrections"
                                                        : "switches",
                                    jobs);
  }

  std::string progress_so_far() const {
    const double pressure_GPa = goal_.pressures_GPa[0];
    const std::optional<Melting> melting = melting_at(survey_, pressure_GPa);
    if (melting && melting->is_found && !survey_.takes_fit_as_it_is &&
        temperature_K(survey_, *melting).half_width() < 0.3 * melting->temperature_K) {
      return fmt::format(", T_m so far {} for {}", temperature_K(survey_, *melting).in_words("K"),
                         survey_.phases[melting->from].name);
    }
    const double guess_K = survey_.guesses_K.at(survey_.nearest_isobar_GPa(pressure_GPa));
    return std::isnan(guess_K) ? "" : fmt::format(", T_m perhaps {:.0f} K", guess_K);
  }

  /// False if the jobs are over the budget, or if a partial campaign lacks one.
  bool compute(const std::string& step, const std::vector<Job>& jobs) {
    survey_.is_out_of_budget = survey_.work().cost() + cost_of(jobs) > goal_.budget_atom_steps;
    if (survey_.is_out_of_budget) {
      return false;
    }
    context_.begin_step(step + progress_so_far());
    std::vector<Value> tasks(jobs.size());
    std::ranges::transform(jobs, tasks.begin(),
                           [&](const Job& job) { return begin_job(survey_, job); });
    const std::vector<TaskResult> results = context_.compute(tasks);
    Round round;
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (results[i].value.is_null() && results[i].failure.empty()) {
        survey_.is_partial = true;
        continue;
      }
      const Work work = finish_job(survey_, jobs[i], results[i]);
      round = {round.tasks + 1, round.work + work,
               std::max(round.longest_atom_steps, work.of_system)};
    }
    survey_.rounds.push_back(round);
    for (PhaseData& phase : survey_.phases) {
      context_.poll();
      phase.forget_unfinished_points();
      phase.fit_surfaces();
    }
    return !survey_.is_partial;
  }

  const Goal& goal_;
  Survey& survey_;
  StageContext& context_;
  /// The isobars on which T_m has been found.
  std::set<double> located_GPa_;
};

}  // namespace

void search(const Goal& goal, Survey& survey, StageContext& context) {
  Search(goal, survey, context).run();
}

}  // namespace zmelt::free_energy
