#include "jobs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "atoms/vectors.hpp"
#include "protocols/task_set.hpp"

namespace zmelt::free_energy {
namespace {

using protocols::CellPlan;
using protocols::Phase;

/// Of a ramp or a probe. Neither needs a large cell, and nothing else can run beside them.
constexpr double small_atoms = 128;
/// The share of atoms beyond a table that rules a run out, since they then shape it.
constexpr double most_beyond_table = 1e-3;
/// Over its crystal's. A molten salt has 1.4.
constexpr double most_liquid_volume = 1.6;
/// In thermal times. Rock salt's melt, the slowest that is known to work, needs about 100.
constexpr double longest_hasty_cycle = 384;
/// A point at which this share of the cycles has a fault is not quiet.
constexpr double most_faults = 1.0 / 3;

protocols::Repeats small_repeats(const PhaseData& phase) {
  return phase.material.unit.repeats_for(small_atoms, 1);
}

/// A liquid's box keeps the crystal's shape.
Vector3 edges_after(const PhaseData& phase, const switching::StateResult& run) {
  const protocols::UnitCell& unit = phase.material.unit;
  return unit.with_volume(phase.is_crystal() ? unit.symmetric_edges_A(run.edges_A) : unit.edges_A,
                          run.volume_A3);
}

/// From the nearest run at this pressure or, before there is one, from a ramp.
CellPlan starting_cell(const Survey& survey, const Job& job) {
  const PhaseData& phase = survey.phases[job.phase];
  const Isobar& isobar = phase.isobars.at(job.pressure_GPa);
  const double wanted_K = temperature_of(job.level);
  double known_K = 0;
  Vector3 edges_A = phase.material.unit.edges_A;
  const auto take_ramp_step = [&](const switching::RampResult& ramp, std::size_t step) {
    known_K = ramp.temperatures_K[step];
    edges_A = phase.material.unit.with_volume(edges_A, ramp.volumes_A3[step]);
  };
  if (const std::vector<int> levels = isobar.lasting_levels(); !levels.empty()) {
    const int nearest =
        std::ranges::min(levels, {}, [&](int each) { return std::abs(each - job.level); });
    const switching::StateResult& run = isobar.points.at(nearest).runs[0];
    known_K = run.temperature_K;
    edges_A = edges_after(phase, run);
  } else if (isobar.ramp) {
    const std::vector<double>& steps_K = isobar.ramp->temperatures_K;
    const auto hotter = std::upper_bound(steps_K.begin(), steps_K.end() - 1, wanted_K);
    take_ramp_step(*isobar.ramp, static_cast<std::size_t>(
                                     std::max<std::ptrdiff_t>(hotter - steps_K.begin() - 1, 0)));
  } else {
    for (const PhaseData& crystal : survey.phases) {
      if (const auto& ramp = crystal.isobars.at(job.pressure_GPa).ramp;
          ramp && ramp->temperatures_K.back() > known_K) {
        take_ramp_step(*ramp, ramp->temperatures_K.size() - 1);
      }
    }
  }
  // A typical thermal expansion, which the barostat corrects.
  const double growth = (phase.is_crystal() ? 0.07 : 0.12) * (wanted_K - known_K) /
                        survey.guesses_K.at(job.pressure_GPa);
  return CellPlan{job.pressure_GPa, 0, {}, phase.repeats}.at(wanted_K).with_edges(
      atoms::scaled(edges_A, std::exp(growth / 3)));
}

/// Against the crystals when they were cold.
bool is_swollen(const Survey& survey, double isobar_GPa, double volume_A3) {
  return std::ranges::none_of(survey.phases, [&](const PhaseData& crystal) {
    const auto& ramp = crystal.isobars.at(isobar_GPa).ramp;
    return ramp && volume_A3 < most_liquid_volume * ramp->volumes_A3[0];
  });
}

void add_run(const Survey& survey, const PhaseData& phase, const TaskResult& result,
             StatePoint& point) {
  const bool is_first = !point.has_result();
  if (!result.failure.empty()) {
    point.failure = result.failure;
    return;
  }
  auto run = protocols::from_value<switching::StateResult>(result.value);
  if (run.end == Phase::liquid && is_swollen(survey, point.cell.pressure_GPa, run.volume_A3)) {
    run.end = Phase::gas;
  }
  if (run.end == phase.kind && run.share_beyond_table > most_beyond_table) {
    point.failure = fmt::format(
        "the run leaves the potential's table: {:.3g}% of the atoms have a density beyond its end",
        100 * run.share_beyond_table);
  } else if (run.end != phase.kind) {
    point.outcome = static_cast<protocols::Outcome&&>(run);
  } else if (is_first || point.lasts()) {
    point.runs.push_back(std::move(run));
  }
}

/// A switch that crosses a transition has a hysteresis, which hardly shrinks as it is made slower.
bool dissipation_falls(const PhaseData& phase, const StatePoint& point) {
  struct Mean {
    double duration, dissipation, variance;
  };
  std::optional<Mean> shorter;
  for (const auto& [duration, cycles] : point.cycles) {
    if (cycles.sound.empty()) {
      continue;
    }
    const double dissipation = cycles.mean_eV(&switching::CycleResult::dissipation_eV) /
                               (boltzmann_eV_per_K * point.cell.temperature_K);
    const Mean now{
        duration, dissipation,
        variance_of_cycle(std::max(dissipation, point.friction() / duration), phase.atoms()) /
            static_cast<double>(cycles.sound.size())};
    if (shorter && dissipation > shorter->dissipation * std::sqrt(shorter->duration / duration) +
                                     3 * std::sqrt(now.variance + shorter->variance)) {
      return false;
    }
    shorter = now;
  }
  return true;
}

void add_cycle(PhaseData& phase, const Job& job, const TaskResult& result, StatePoint& point) {
  Cycles& cycles = point.cycles.at(job.duration);
  ++cycles.finished;
  if (!result.failure.empty()) {
    point.fault = result.failure;
  } else if (auto cycle = protocols::from_value<switching::CycleResult>(result.value);
             cycle.fault != switching::Fault::none) {
    point.fault = protocols::value_of(cycle.fault).text();
    point.has_torn = point.has_torn || cycle.fault == switching::Fault::liquid_tears;
  } else {
    if (!phase.reference_zone) {
      phase.reference_zone = cycle.fitting_reference_zone(point.cell.temperature_K);
    }
    cycles.sound.push_back(std::move(cycle));
  }
  double all = 0;
  double sound = 0;
  for (const auto& [duration, group] : point.cycles) {
    all += group.finished;
    sound += static_cast<double>(group.sound.size());
  }
  point.is_spoiled = all - sound >= most_faults * all;
  if (!point.is_spoiled && !dissipation_falls(phase, point)) {
    point.is_spoiled = true;
    point.fault = "the dissipation does not fall as the switch is made slower";
  } else if (!point.is_spoiled && job.duration >= longest_hasty_cycle && !point.has_slow_cycle()) {
    point.is_spoiled = true;
    point.fault = "even a very slow switch is far from equilibrium";
  }
}

void add_correction(const PhaseData& phase, const Job& job, const TaskResult& result,
                    StatePoint& point) {
  Corrections& corrections = point.corrections;
  if (!result.failure.empty()) {
    corrections.add_fault(result.failure);
  } else if (job.kind == Job::Kind::costly_cycle) {
    corrections.add(job.duration,
                    protocols::from_value<fitted_eam::CostlyCycleResult>(result.value));
  } else {
    corrections.add(protocols::from_value<fitted_eam::SeriesResult>(result.value));
    // The series would then not even show roughly where T_m is.
    if (corrections.counts() && phase.fluctuations_at(point).variance_term_eV >
                                    boltzmann_eV_per_K * point.cell.temperature_K) {
      corrections.add_fault("the variance term is above k_B T");
    }
  }
}

bool is_correction(const Job& job) {
  return job.kind == Job::Kind::series || job.kind == Job::Kind::costly_cycle;
}

protocols::Repeats repeats_of(const PhaseData& phase, const Job& job) {
  return is_correction(job)                                            ? phase.correction_repeats()
         : job.kind == Job::Kind::ramp || job.kind == Job::Kind::probe ? small_repeats(phase)
                                                                       : phase.repeats;
}

/// `simulated` is of whichever potential moves the atoms, and `evaluated` is a correction's part in
/// the costly potential.
Work work_of(const PhaseData& phase, const Job& job, double simulated, double evaluated) {
  return phase.is_fitted() && job.kind != Job::Kind::probe ? Work{evaluated, simulated}
                                                           : Work{simulated, 0};
}

}  // namespace

Work expected_work(const Survey& survey, const Job& job) {
  using fitted_eam::CostlyCycleTask;
  using fitted_eam::SeriesTask;
  const PhaseData& phase = survey.phases[job.phase];
  CellPlan cell = job.kind == Job::Kind::ramp
                      ? CellPlan{0, temperature_of(job.level), phase.material.unit.edges_A}
                      : starting_cell(survey, job);
  cell.repeats = repeats_of(phase, job);
  const auto work_for = [&](double duration, double evaluated = 0) {
    return work_of(phase, job, phase.material.most_atom_steps(cell, duration), evaluated);
  };
  const double preparation = fitted_eam::preparation_duration(phase.kind);
  switch (job.kind) {
    case Job::Kind::ramp:
      return work_for(switching::RampTask::expected_duration);
    case Job::Kind::cycle:
      return work_for(
          switching::CycleTask{.start = phase.kind, .duration = job.duration}.expected_duration());
    case Job::Kind::series:
      return work_for(preparation + SeriesTask::samples,
                      (SeriesTask::samples + 1) * phase.material.unit.atoms(cell.repeats));
    case Job::Kind::costly_cycle:
      return work_for(preparation + CostlyCycleTask::samples,
                      phase.material.most_atom_steps(
                          cell, CostlyCycleTask{.duration = job.duration}.costly_duration()));
    default:
      return work_for(switching::StateTask{phase.kind}.expected_duration());
  }
}

Value begin_job(Survey& survey, const Job& job) {
  PhaseData& phase = survey.phases[job.phase];
  Isobar& isobar = phase.isobars.at(job.pressure_GPa);
  const auto value_of = [&](const auto& task) {
    return protocols::for_material(phase.material, protocols::task_value(task));
  };
  if (job.kind == Job::Kind::ramp) {
    return value_of(switching::RampTask{job.pressure_GPa, small_repeats(phase)});
  }
  if (job.kind == Job::Kind::probe) {
    CellPlan cell = starting_cell(survey, job);
    cell.repeats = small_repeats(phase);
    isobar.probe = {cell};
    return protocols::for_material(phase.material.without_fit(),
                                   protocols::task_value(switching::StateTask{phase.kind, cell}));
  }
  if (!isobar.points.contains(job.level)) {
    isobar.points.emplace(job.level, StatePoint{starting_cell(survey, job)});
  }
  StatePoint& point = isobar.points.at(job.level);
  if (job.kind == Job::Kind::state) {
    return value_of(switching::StateTask{phase.kind, point.cell, point.runs_tried++});
  }
  CellPlan cell = point.cell;
  cell.edges_A = edges_after(phase, point.runs[0]);
  cell.repeats = repeats_of(phase, job);
  if (job.kind == Job::Kind::series) {
    return value_of(fitted_eam::SeriesTask{phase.kind, cell, point.corrections.begin_series()});
  }
  if (job.kind == Job::Kind::costly_cycle) {
    return value_of(fitted_eam::CostlyCycleTask{
        phase.kind, cell, job.duration, point.corrections.begin_costly_cycle(job.duration)});
  }
  return value_of(
      switching::CycleTask{phase.kind, cell, point.runs[0].einstein_width_A,
                           phase.reference_zone.value_or(switching::usual_reference_zone),
                           job.duration, point.cycles[job.duration].tried++});
}

Work finish_job(Survey& survey, const Job& job, const TaskResult& result) {
  PhaseData& phase = survey.phases[job.phase];
  Isobar& isobar = phase.isobars.at(job.pressure_GPa);
  const double atoms = phase.material.unit.atoms(repeats_of(phase, job));
  const Work work =
      !result.failure.empty()
          ? expected_work(survey, job)
          : work_of(phase, job, atoms * result.value.at("steps").number(),
                    is_correction(job) ? atoms * result.value.at("evaluations").number() : 0);
  if (job.kind == Job::Kind::state) {
    add_run(survey, phase, result, isobar.points.at(job.level));
  } else if (job.kind == Job::Kind::probe) {
    add_run(survey, phase, result, isobar.probe.value());
  } else if (job.kind == Job::Kind::cycle) {
    add_cycle(phase, job, result, isobar.points.at(job.level));
  } else if (is_correction(job)) {
    add_correction(phase, job, result, isobar.points.at(job.level));
  } else if (result.failure.empty()) {
    isobar.ramp = protocols::from_value<switching::RampResult>(result.value);
  } else {
    isobar.ramp_failure = result.failure;
  }
  phase.work = phase.work + work;
  return work;
}

}  // namespace zmelt::free_energy
