#include "allocation.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "coverage.hpp"
#include "diagram.hpp"

namespace zmelt::free_energy {
namespace {

using helmholtz::Sensitivity;

/// A round aims this far below each variance, so that it seldom needs another.
constexpr double aimed_share = 0.65;
constexpr std::size_t most_jobs = 1024;
/// Below T_m, differences of G may be this many times less precise.
constexpr double leniency_below_melting = 2;
/// A cycle's bias may be this share of the error that T_m allows.
constexpr double tolerated_bias = 0.55;
/// In thermal times.
constexpr double longest_costly_cycle = 64;

struct Target {
  std::array<std::size_t, 2> phases;
  std::array<Sensitivity, 2> sensitivities;
  double wanted_eV2 = 0;
  /// As it would be after the jobs so far.
  double variance_eV2 = 0;
};

struct Option {
  Job job;
  Work work;
  /// Of each number that it would measure, over that number's error.
  std::vector<Sensitivity> measures;
  /// If not, its errors are only a guess until it has been made once.
  bool may_repeat = true;
};

class Allocator {
 public:
  Allocator(const Survey& survey, const Goal& goal)
      : survey_(survey), allowance_(goal.plain_atom_steps) {
    for (const PhaseData& phase : survey.phases) {
      const Eigen::Index size = phase.surface ? phase.surface->errors() : 0;
      covariances_.emplace_back(Eigen::MatrixXd::Identity(size, size));
      allowance_ -= phase.is_fitted() ? phase.work.cost_at_most() : 0;
    }
    for (const double pressure_GPa : goal.pressures_GPa) {
      if (const auto melting = melting_at(survey, pressure_GPa); melting && melting->is_found) {
        add_targets(*melting, goal);
      }
    }
  }

  Allocation choose(std::span<const Job> planned, double spare_atom_steps) {
    const bool is_reached = std::ranges::all_of(
        targets_, [](const Target& each) { return each.variance_eV2 <= each.wanted_eV2; });
    std::vector<Option> options = all_options();
    Allocation found;
    const auto take = [&](const Option& option) {
      found.lacks_budget = option.work.cost() > spare_atom_steps;
      if (!found.lacks_budget) {
        spare_atom_steps -= option.work.cost();
        allowance_ -= survey_.phases[option.job.phase].is_fitted() ? option.work.cost_at_most() : 0;
        found.jobs.push_back(option.job);
        anticipate(option);
      }
    };
    for (const Job& job : planned) {
      if (survey_.range_of(job.phase, job.pressure_GPa).has(temperature_of(job.level))) {
        anticipate(state_option(job));
      }
    }
    // Only a second duration shows whether the dissipation falls.
    for (const Option& option : options) {
      const Job& job = option.job;
      if (job.kind == Job::Kind::cycle && melting_phases_.contains(job.phase) &&
          point_of(job).cycles.size() == 1) {
        take(point_of(job).cycles.contains(first_duration) ? option
                                                           : with_duration(job, first_duration));
      }
    }
    while (!is_reached && !found.lacks_budget && found.jobs.size() < most_jobs) {
      Option* best = nullptr;
      double best_gain = 0;
      for (Option& option : options) {
        if (const double gain = gain_from(option);
            gain / option.work.cost() > best_gain && !is_futile(option, gain)) {
          best = &option;
          best_gain = gain / option.work.cost();
        }
      }
      if (best == nullptr) {
        break;
      }
      take(*best);
      if (!best->may_repeat) {
        best->measures.clear();
      }
    }
    found.lacks_budget = found.lacks_budget && found.jobs.empty();
    return found;
  }

 private:
  const helmholtz::Surface& surface_of(std::size_t phase) const {
    return survey_.phases[phase].surface.value();
  }
  /// What runs and cycles measure. They say nothing of the errors of the corrections.
  const helmholtz::Surface& uncorrected_of(std::size_t phase) const {
    return survey_.phases[phase].uncorrected.value();
  }
  Sensitivity padded(std::size_t phase, const Sensitivity& of_uncorrected) const {
    Sensitivity all = Sensitivity::Zero(surface_of(phase).errors());
    all.head(of_uncorrected.size()) = of_uncorrected;
    return all;
  }
  const StatePoint& point_of(const Job& job) const {
    return survey_.phases[job.phase].isobars.at(job.pressure_GPa).points.at(job.level);
  }

  void add_target(std::size_t a, std::size_t b, double temperature_K, double pressure_GPa,
                  double error_eV) {
    const Gap gap = gap_between(survey_, a, b, temperature_K, pressure_GPa);
    // Two crystals may prove to be further apart than they seem, so their error is only halved.
    error_eV = std::max(error_eV, b == survey_.liquid() ? 0 : gap.error_eV / 2);
    if (std::isfinite(gap.error_eV)) {
      targets_.push_back({{a, b},
                          {surface_of(a).gibbs_sensitivity(temperature_K, pressure_GPa),
                           surface_of(b).gibbs_sensitivity(temperature_K, pressure_GPa)},
                          std::pow(std::max(error_eV, std::abs(gap.value_eV) / errors_to_beat), 2),
                          gap.error_eV * gap.error_eV});
    }
  }

  /// T_m, and which crystal is stable: there, at the lowest temperature, and where two cross.
  void add_targets(const Melting& melting, const Goal& goal) {
    const double melting_K = melting.temperature_K;
    const double pressure_GPa = melting.pressure_GPa;
    const double half_width_K = temperature_K(survey_, melting).half_width();
    // A fine precision is approached in fixed steps, so that it finds a coarser one's tasks stored.
    double step_K = Goal().precision_at(melting_K);
    while (half_width_K <= step_K && step_K > goal.precision_at(melting_K)) {
      step_K /= 2;
    }
    const double error_eV =
        gap_between(survey_, melting.from, melting.to, melting_K, pressure_GPa).error_eV *
        std::max(step_K, goal.precision_at(melting_K)) / half_width_K;
    add_target(melting.from, melting.to, melting_K, pressure_GPa, error_eV);
    least_error_ = std::min(least_error_, error_eV / (boltzmann_eV_per_K * melting_K));
    melting_phases_.insert({melting.from, melting.to});
    std::vector<double> temperatures_K = {melting_K, goal.lowest_for(melting_K)};
    for (const Transition& each : transitions_at(survey_, pressure_GPa)) {
      if (each.to != survey_.liquid() && each.temperature_K > temperatures_K[1] &&
          is_stable(survey_, each)) {
        temperatures_K.push_back(each.temperature_K);
      }
    }
    for (const double at_K : temperatures_K) {
      const std::optional<std::size_t> stable = stable_phase(survey_, at_K, pressure_GPa, true);
      for (std::size_t other = 0; stable && other < survey_.liquid(); ++other) {
        if (other != *stable && survey_.range_of(other, pressure_GPa).has(at_K)) {
          add_target(*stable, other, at_K, pressure_GPa,
                     error_eV * (at_K == melting_K ? 1 : leniency_below_melting));
        }
      }
    }
  }

  Option state_option(const Job& job) const {
    const auto measures =
        uncorrected_of(job.phase).state_sensitivities(temperature_of(job.level), job.pressure_GPa);
    return {job,
            expected_work(survey_, job),
            {padded(job.phase, measures[0]), padded(job.phase, measures[1])}};
  }

  /// Of the phase's points for which `has` is true, the nearest to the job's. There must be one.
  const StatePoint& nearest_point(const Job& job, const auto& has) const {
    const StatePoint* nearest = nullptr;
    auto least_distance = std::pair(HUGE_VAL, 0);
    for (const auto& [pressure_GPa, isobar] : survey_.phases[job.phase].isobars) {
      for (const auto& [level, point] : isobar.points) {
        const auto distance =
            std::pair(std::abs(pressure_GPa - job.pressure_GPa), std::abs(level - job.level));
        if (std::invoke(has, point) && distance < least_distance) {
          least_distance = distance;
          nearest = &point;
        }
      }
    }
    if (nearest == nullptr) {
      throw Error("a phase has no state to judge further work by");
    }
    return *nearest;
  }

  /// A point without cycles is taken to have the friction of the nearest that has some.
  double friction_at(const Job& job) const {
    return nearest_point(job, &StatePoint::has_gibbs_energy).friction();
  }

  Option with_duration(Job job, double duration) const {
    const PhaseData& phase = survey_.phases[job.phase];
    const helmholtz::Surface& surface = uncorrected_of(job.phase);
    const double at_K = temperature_of(job.level);
    const double dissipation = friction_at(job) / duration;
    const Sensitivity in_kT =
        surface.gibbs_sensitivity(at_K, job.pressure_GPa) / (boltzmann_eV_per_K * at_K) +
        bias_scale(dissipation) * surface.bias_factor_sensitivity();
    job.duration = duration;
    return {job,
            expected_work(survey_, job),
            {padded(job.phase, in_kT) /
             std::sqrt(phase.excess_variance() * variance_of_cycle(dissipation, phase.atoms()))}};
  }

  /// Longer switches would cost about the same for one error, but would fill fewer cores.
  Option cycle_option(const Job& job) const {
    const helmholtz::Surface& surface = uncorrected_of(job.phase);
    const double factor =
        std::max(std::hypot(surface.bias_factor(), surface.bias_factor_sensitivity().norm()), 1.0);
    double duration = 2 * first_duration;
    while (factor * bias_scale(friction_at(job) / duration) > tolerated_bias * least_error_) {
      duration *= 2;
    }
    return with_duration(job, duration);
  }

  /// More cells for the series unless that is unsound here, and switches once it has shown what
  /// they would dissipate.
  void add_correction_options(Job job, std::vector<Option>& options) const {
    const StatePoint& point = point_of(job);
    const Fluctuations own =
        survey_.phases[job.phase]
            .fluctuations_at(nearest_point(
                job, [](const StatePoint& each) { return each.corrections.counts(); }))
            .moved_to(point.cell.temperature_K, point.runs[0].volume_A3);
    const auto add = [&](const helmholtz::Difference& errors) {
      const auto measures = surface_of(job.phase).difference_sensitivities(errors);
      options.push_back({job,
                         expected_work(survey_, job),
                         {measures.begin(), measures.end()},
                         point.corrections.counts()});
    };
    if (own.is_series_sound || !point.corrections.counts()) {
      add(own.of_series(fitted_eam::SeriesTask::samples));
    }
    if (point.corrections.counts()) {
      job.kind = Job::Kind::costly_cycle;
      job.duration = shortest_costly_cycle;
      while (bias_scale(own.friction / job.duration) > tolerated_bias * least_error_ / 2) {
        job.duration *= 2;
      }
      if (job.duration <= longest_costly_cycle) {
        add(own.of_costly_cycles(job.duration, 1));
      }
    }
  }

  /// Whether, at the rate of this option, the fit would come to cost more than doing without it.
  bool is_futile(const Option& option, double gain) const {
    double excess = 0;
    for (const Target& target : targets_) {
      excess += std::max(target.variance_eV2 / target.wanted_eV2 - aimed_share, 0.0);
    }
    return survey_.phases[option.job.phase].is_fitted() &&
           option.work.cost_at_most() * excess > gain * allowance_;
  }

  /// A run at any level between two at which a phase has lasted, a cycle where it is quiet, or a
  /// correction.
  std::vector<Option> all_options() const {
    std::vector<Option> options;
    for (std::size_t phase = 0; phase < survey_.phases.size(); ++phase) {
      for (const auto& [pressure_GPa, isobar] : survey_.phases[phase].isobars) {
        const std::vector<int> levels = isobar.lasting_levels();
        if (levels.empty() || !survey_.phases[phase].has_gibbs_energy) {
          continue;
        }
        for (int level = levels.front(); level <= levels.back(); ++level) {
          const auto point = isobar.points.find(level);
          if (point == isobar.points.end() ||
              2 * std::ssize(point->second.runs) > point->second.runs_tried) {
            options.push_back(state_option({Job::Kind::state, phase, pressure_GPa, level}));
          }
        }
        const std::optional<int> usual = switching_level(survey_, phase, pressure_GPa);
        for (const int level : levels) {
          if (level == usual || isobar.points.at(level).has_gibbs_energy()) {
            options.push_back(cycle_option({Job::Kind::cycle, phase, pressure_GPa, level}));
          }
          if (survey_.phases[phase].is_corrected &&
              !isobar.points.at(level).corrections.is_spoiled()) {
            add_correction_options({Job::Kind::series, phase, pressure_GPa, level}, options);
          }
        }
      }
    }
    std::erase_if(options, [](const Option& each) { return !each.measures[0].allFinite(); });
    return options;
  }

  /// The variance that it would remove where there is too much, in units of what is wanted there.
  double gain_from(const Option& option) const {
    double gain = 0;
    for (const Sensitivity& measure : option.measures) {
      const Eigen::VectorXd shared = covariances_[option.job.phase] * measure;
      const double spread = 1 + measure.dot(shared);
      for (const Target& target : targets_) {
        const double excess_eV2 = target.variance_eV2 - aimed_share * target.wanted_eV2;
        for (std::size_t side = 0; side < 2 && excess_eV2 > 0; ++side) {
          if (target.phases[side] == option.job.phase) {
            gain +=
                std::min(std::pow(target.sensitivities[side].dot(shared), 2) / spread, excess_eV2) /
                target.wanted_eV2;
          }
        }
      }
    }
    return gain;
  }

  /// Kalman's update of the covariance.
  void anticipate(const Option& option) {
    Eigen::MatrixXd& covariance = covariances_[option.job.phase];
    for (const Sensitivity& measure : option.measures) {
      const Eigen::VectorXd shared = covariance * measure;
      const double spread = 1 + measure.dot(shared);
      if (!std::isfinite(spread)) {
        return;
      }
      covariance -= shared * shared.transpose() / spread;
      for (Target& target : targets_) {
        for (std::size_t side = 0; side < 2; ++side) {
          if (target.phases[side] == option.job.phase) {
            target.variance_eV2 -= std::pow(target.sensitivities[side].dot(shared), 2) / spread;
          }
        }
      }
    }
  }

  const Survey& survey_;
  /// What the phases that have a fitted EAM may still spend.
  double allowance_;
  std::vector<Target> targets_;
  /// Those that meet at a melting point.
  std::set<std::size_t> melting_phases_;
  /// The least that any T_m allows, in k_B·T.
  double least_error_ = HUGE_VAL;
  /// Of each phase's independent errors, as they would be after the jobs so far.
  std::vector<Eigen::MatrixXd> covariances_;
};

}  // namespace

Allocation allocate(const Survey& survey, const Goal& goal, std::span<const Job> planned,
                    double atom_steps) {
  return Allocator(survey, goal).choose(planned, atom_steps);
}

}  // namespace zmelt::free_energy
