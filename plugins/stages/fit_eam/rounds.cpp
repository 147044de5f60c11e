#include "rounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "protocols/task_set.hpp"
#include "switching/ramp.hpp"

namespace zmelt::fit_eam {
namespace {

using protocols::Phase;

/// The cells of the last round only test the fit.
constexpr int rounds = 4;
/// After these, the guess at T_m is kept, so that the volumes can settle.
constexpr int rounds_with_ramp = 2;
constexpr std::size_t samples = 3;
constexpr std::size_t test_samples = 8;
/// Isobars are at most about this far apart, in the logarithm of the volume.
constexpr double most_compression = 0.1;
constexpr double most_charge_e = 0.3;

struct Isobar {
  double pressure_GPa = 0;
  /// At rest.
  double bulk_modulus_GPa = 0;
  /// At the guess at T_m: the crystal's and the liquid's.
  std::array<double, 2> volumes_A3 = {};
  double melting_K = 0;
};

/// Ends the rounds. The cause is empty if a partial campaign lacks a task.
struct Halt {
  std::string cause;
};

class Rounds {
 public:
  Rounds(const Plan& plan, StageContext& context)
      : plan_(plan), context_(context), material_(plan.material) {}

  Fitted run() {
    try {
      start();
      for (int round = 1; round <= rounds; ++round) {
        next_round(round);
      }
      fitted_.eam = protocols::from_value<fitted_eam::Eam>(material_.fit);
    } catch (const Halt& halt) {
      fitted_.objection = halt.cause;
    }
    return std::move(fitted_);
  }

 private:
  template <class Task>
  std::vector<typename Task::Result> compute(const std::string& step,
                                             const std::vector<Task>& tasks) {
    context_.begin_step(step);
    std::vector<Value> values(tasks.size());
    std::ranges::transform(tasks, values.begin(), [&](const Task& task) {
      return protocols::for_material(material_, protocols::task_value(task));
    });
    std::vector<typename Task::Result> results;
    for (const TaskResult& result : context_.compute(values)) {
      if (result.value.is_null()) {
        throw Halt{result.failure.empty() ? "" : "a run failed: " + result.failure};
      }
      if (const Value* evaluations = result.value.find("evaluations")) {
        fitted_.atom_steps += evaluations->number() * material_.unit.atoms(plan_.repeats());
      }
      results.push_back(protocols::from_value<typename Task::Result>(result.value));
    }
    return results;
  }

  std::vector<RattleResult> rattle(const std::vector<double>& pressures_GPa) {
    std::vector<RattleTask> tasks(pressures_GPa.size());
    std::ranges::transform(pressures_GPa, tasks.begin(), [&](double each) {
      return RattleTask{each, plan_.repeats()};
    });
    std::vector<RattleResult> results = compute("rattled crystals", tasks);
    for (std::size_t i = 0; i < results.size(); ++i) {
      const RattleResult& result = results[i];
      isobars_.push_back({pressures_GPa[i],
                          result.bulk_modulus_GPa,
                          {1.05 * result.volume_A3, 1.1 * result.volume_A3}});
      cells_.insert(cells_.end(), result.cells.begin(), result.cells.end());
    }
    return results;
  }

  void start() {
    const std::vector<RattleResult> ends = rattle(
        plan_.highest_GPa > plan_.lowest_GPa ? std::vector{plan_.lowest_GPa, plan_.highest_GPa}
                                             : std::vector{plan_.lowest_GPa});
    // Corrections are made in small cells, and cannot mend what a fit lacks beyond those.
    if (ends[0].charge_e > most_charge_e) {
      throw Halt{fmt::format("its forces have the endless range of ions, with charges of {:.1f} e",
                             ends[0].charge_e)};
    }
    // A crystal stiffens as it shrinks, so equal steps in its volume take ever more pressure.
    const double parts =
        std::ceil(std::log(ends.front().volume_A3 / ends.back().volume_A3) / most_compression);
    std::vector<double> between_GPa;
    for (int part = 1; part < parts; ++part) {
      between_GPa.push_back(
          std::lerp(plan_.lowest_GPa, plan_.highest_GPa, std::pow(part / parts, 1.5)));
    }
    if (!between_GPa.empty()) {
      rattle(between_GPa);
    }
    const PortableState state =
        atoms::state_of(material_.unit.repeated(plan_.repeats(), material_.unit.edges_A));
    const double cutoff_A =
        std::isnan(plan_.cutoff_A) ? 2.5 * std::cbrt(ends[0].volume_A3) : plan_.cutoff_A;
    setup_ = {state.species, state.species_of_atom, ends[0].volume_A3, ends[0].bond_A, cutoff_A};
    if (cutoff_A < 1.15 * ends[0].bond_A) {
      throw Halt{fmt::format("\"cutoff_A\" hardly reaches the nearest neighbours, at {:.3g} Å",
                             ends[0].bond_A)};
    }
    refit();
  }

  void refit() {
    std::optional<fitted_eam::Eam> eam = least_squares(setup_, cells_, [&] { context_.poll(); });
    if (!eam) {
      throw Halt{"its cells give numbers that nothing can be fitted to"};
    }
    eam->pressures_GPa = {plan_.lowest_GPa, plan_.highest_GPa};
    material_.fit = protocols::value_of(*eam);
  }

  void guess_melting_points(const std::string& step) {
    std::vector<switching::RampTask> ramps(isobars_.size());
    std::ranges::transform(isobars_, ramps.begin(), [&](const Isobar& isobar) {
      return switching::RampTask{isobar.pressure_GPa, plan_.repeats()};
    });
    const std::vector<switching::RampResult> results = compute(step, ramps);
    for (std::size_t i = 0; i < results.size(); ++i) {
      isobars_[i].melting_K = results[i].guess_at_melting_K();
    }
  }

  /// At T_m, and further into the phase's own region.
  TrainingTask task_for(const Isobar& isobar, bool is_liquid, int round) const {
    const auto plan_at = [&](double heat, double growth) {
      return protocols::CellPlan{isobar.pressure_GPa, 0, {}, plan_.repeats()}
          .at(heat * isobar.melting_K)
          .with_edges(material_.unit.with_volume(material_.unit.edges_A,
                                                 growth * isobar.volumes_A3[is_liquid ? 1 : 0]));
    };
    return {is_liquid ? Phase::liquid : Phase::crystal,
            {plan_at(1, 1), is_liquid ? plan_at(1.3, 1.04) : plan_at(0.65, 0.975)},
            round == rounds ? test_samples : samples,
            round};
  }

  /// Towards the volume at which the costly potential has the isobar's pressure.
  static void adjust_volume(std::span<const TrainingCell> at_melting, bool is_liquid,
                            Isobar& isobar) {
    double& volume_A3 = isobar.volumes_A3[is_liquid ? 1 : 0];
    double excess_GPa =
        GPa_per_eV_per_A3 * boltzmann_eV_per_K * isobar.melting_K / volume_A3 - isobar.pressure_GPa;
    for (const TrainingCell& cell : at_melting) {
      excess_GPa +=
          atoms::mean_of_components(cell.pressures_GPa) / static_cast<double>(at_melting.size());
    }
    // Heat takes about a third of the modulus away.
    volume_A3 *= std::exp(std::clamp(1.5 * excess_GPa / isobar.bulk_modulus_GPa, -0.08, 0.08));
  }

  void next_round(int round) {
    const std::string step = fmt::format("round {} of {}", round, rounds);
    if (round <= rounds_with_ramp) {
      guess_melting_points(step);
    }
    std::vector<TrainingTask> tasks;
    for (const Isobar& isobar : isobars_) {
      tasks.insert(tasks.end(), {task_for(isobar, false, round), task_for(isobar, true, round)});
    }
    std::vector<TrainingResult> results = compute(step, tasks);
    // Neither rattled crystals nor the cells of a fit to them are like real ones.
    if (round <= 2) {
      cells_.clear();
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
      std::vector<TrainingCell>& cells = results[i].cells;
      Isobar& isobar = isobars_[i / 2];
      if (round == rounds) {
        fitted_.tests.push_back({tasks[i].start, isobar.pressure_GPa, std::move(cells)});
      } else {
        adjust_volume(std::span(cells).first(samples), tasks[i].start == Phase::liquid, isobar);
        cells_.insert(cells_.end(), cells.begin(), cells.end());
      }
    }
    if (round < rounds) {
      refit();
    }
  }

  const Plan& plan_;
  StageContext& context_;
  /// With the latest fit.
  protocols::Material material_;
  FitSetup setup_;
  std::vector<Isobar> isobars_;
  std::vector<TrainingCell> cells_;
  Fitted fitted_;
};

}  // namespace

Fitted fit_in_rounds(const Plan& plan, StageContext& context) {
  return Rounds(plan, context).run();
}

}  // namespace zmelt::fit_eam
