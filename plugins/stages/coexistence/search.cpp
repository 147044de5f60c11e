#include "search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "relaxation/relaxation.hpp"

namespace zmelt::coexistence {
namespace {

using two_phase::Contents;
using two_phase::Result;
using two_phase::Task;

// Durations, in thermal times.
constexpr double heating_duration = 4;
constexpr double crystal_duration = 80;
constexpr double pilot_duration = 48;
constexpr double replica_duration = 200;
constexpr double properties_duration = 200;
/// Of the temperature in a two-phase cell, until replicas have measured it.
constexpr double typical_relaxation = 35;

/// A perfect crystal melts within a few picoseconds at about this many times T_m.
constexpr double superheating = 1.2;
constexpr double default_precision = 0.005;
constexpr int first_replicas = 8;
constexpr int most_replicas = 5000;
/// Replicas start alternately this far above and below the guess.
constexpr double start_offset = 0.01;
/// The crystal is sized for the guess. With T_m this far from it, its strain shifts T_m by 0.1%.
constexpr double largest_miss = 0.03;
/// The share of atoms beyond a table that rules a result out, since they then shape it.
constexpr double most_beyond_table = 1e-3;

/// The search needs results that it does not have.
struct Waiting {};

/// The search cannot give a melting point.
struct Failure {
  std::string cause;
};

/// To six digits, so that tasks read well in the store.
double rounded(double number) { return std::stod(fmt::format("{:.6g}", number)); }

class Search {
 public:
  Search(double pressure_GPa, const Goal& goal, const two_phase::Protocol& protocol,
         const Answers& answers)
      : goal_(goal), protocol_(protocol), answers_(answers), edges_A_(protocol.unit().edges_A) {
    point_.pressure_GPa = pressure_GPa;
  }

  Progress run() {
    try {
      double guess_K = refine_by_pilots(superheating_limit_K() / superheating);
      for (int attempt = 0; !run_replicas(guess_K); ++attempt) {
        if (attempt == 3) {
          throw Failure{trouble_};
        }
      }
      measure_phases();
    } catch (const Waiting&) {
      return {std::move(point_), std::move(request_)};
    } catch (const Failure& failure) {
      return {{.pressure_GPa = point_.pressure_GPa,
               .failure = failure.cause,
               .atom_steps = point_.atom_steps}};
    }
    return {std::move(point_)};
  }

 private:
  Task task(Contents start, double temperature_K, double duration) const {
    return {start,
            point_.pressure_GPa,
            rounded(temperature_K),
            {rounded(edges_A_[0]), rounded(edges_A_[1]), rounded(edges_A_[2])},
            start == Contents::both ? goal_.two_phase_repeats : goal_.one_phase_repeats,
            duration,
            0,
            0,
            start == Contents::crystal ? 0 : sublattice_};
  }

  Task replica(double guess_K, double duration, int number) const {
    Task made = task(Contents::both,
                     guess_K * (number % 2 == 0 ? 1 + start_offset : 1 - start_offset), duration);
    made.crystal_order = rounded(crystal_order_);
    made.replica = number;
    return made;
  }

  /// Edges that are equal in the given crystal stay so, which averages the noise of its soft modes.
  void set_edges(const Vector3& measured_A) {
    const Vector3& given_A = protocol_.unit().edges_A;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      double sum_A = 0;
      double count = 0;
      for (std::size_t other = 0; other < 3; ++other) {
        const double weight = std::abs(given_A[other] / given_A[axis] - 1) < 1e-6 ? 1 : 0;
        sum_A += weight * measured_A[other];
        count += weight;
      }
      edges_A_[axis] = sum_A / count;
    }
  }

  double room() const { return goal_.budget_atom_steps - point_.atom_steps; }

  std::vector<Result> ask(const std::vector<Task>& tasks) {
    double most = 0;
    for (const Task& each : tasks) {
      most += protocol_.most_atom_steps(each);
    }
    if (most > room()) {
      throw Failure{
          fmt::format("the budget is too small for a first estimate; raise \"budget_atom_steps\" "
                      "to {:.1g} or more",
                      std::max(2 * (point_.atom_steps + most),
                               expected_effort(goal_, protocol_).first_atom_steps))};
    }
    if (asked_ == answers_.size()) {
      std::ranges::transform(tasks, std::back_inserter(request_), &Task::value);
      throw Waiting();
    }
    const std::vector<TaskResult>& answers = answers_[asked_++];
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      point_.atom_steps += answers[i].failure.empty() ? Result::from(answers[i].value).steps *
                                                            protocol_.unit().atoms(tasks[i].repeats)
                                                      : protocol_.most_atom_steps(tasks[i]);
    }
    std::vector<Result> results;
    for (const TaskResult& answer : answers) {
      const Task& asked = tasks[results.size()];
      if (!answer.failure.empty()) {
        throw Failure{fmt::format("a simulation at {:.0f} K failed: {}", asked.temperature_K,
                                  answer.failure)};
      }
      const Result& result = results.emplace_back(Result::from(answer.value));
      // A melt that was heated too far says nothing of the state at T_m.
      if (result.share_beyond_table > most_beyond_table &&
          (result.end == asked.start || result.end == Contents::other_solid)) {
        throw Failure{
            fmt::format("the run leaves the potential's table: at {:.0f} K, {:.2g}% of the atoms "
                        "have a density beyond its end",
                        asked.temperature_K, 100 * result.share_beyond_table)};
      }
    }
    return results;
  }

  [[noreturn]] static void fail_as(Contents end, double temperature_K) {
    throw Failure{fmt::format(
        end == Contents::gas
            ? fmt::runtime(
                  "the liquid boils near {:.0f} K, so the crystal sublimes; raise the pressure")
            : fmt::runtime("the crystal is unstable, or turns into another, near {:.0f} K; check "
                           "the lattice and its ratios"),
        temperature_K)};
  }

  /// Heats a perfect crystal in steps until it melts, and then bisects. Each step starts afresh,
  /// since some crystals are stable only when they are hot.
  double superheating_limit_K() {
    double solid_K = 0;
    double fluid_K = HUGE_VAL;
    bool was_crystal = false;
    Contents fluid = Contents::liquid;
    double temperature_K = goal_.rough_melting_K / 2;
    for (int step = 0; fluid_K > 1.07 * solid_K; ++step) {
      if (step == 30 || (solid_K == 0 && step == 8)) {
        if (solid_K > 0) {
          throw Failure{fmt::format("the crystal does not melt, even at {:.3g} K", solid_K)};
        }
        throw Failure{fluid == Contents::gas
                          ? "the crystal boils or breaks at any temperature; raise the pressure"
                          : "the crystal is unstable: it melts at any temperature"};
      }
      const Result found = ask({task(Contents::crystal, temperature_K, heating_duration)})[0];
      double factor = 1.3;
      if (found.end == Contents::crystal) {
        was_crystal = true;
        set_edges(found.edges_A);
        // Lindemann's rule: −ln(order) rises as T, and the order is near a half at T_m.
        factor = std::clamp(std::log(0.55) / std::log(std::min(found.kept_order, 0.99)), 1.2, 2.0);
      } else if (found.end == Contents::other_solid) {
        const double stretch =
            std::cbrt(found.volume_A3 / protocol_.unit().volume_per_atom_A3(edges_A_));
        std::ranges::for_each(edges_A_, [&](double& edge_A) { edge_A *= stretch; });
      } else {
        fluid = found.end;
      }
      (found.end == Contents::liquid || found.end == Contents::gas ? fluid_K : solid_K) =
          temperature_K;
      temperature_K = solid_K == 0          ? fluid_K / 3
                      : std::isinf(fluid_K) ? factor * solid_K
                                            : std::sqrt(solid_K * fluid_K);
    }
    if (!was_crystal) {
      fail_as(Contents::other_solid, solid_K);
    }
    return std::sqrt(solid_K * fluid_K);
  }

  /// Finds the unstrained crystal's size and order. False if it melts.
  bool size_crystal(double temperature_K) {
    const Result found = ask({task(Contents::crystal, temperature_K, crystal_duration)})[0];
    if (found.end == Contents::gas || found.end == Contents::other_solid) {
      fail_as(found.end, temperature_K);
    }
    if (found.end == Contents::crystal) {
      set_edges(found.edges_A);
      crystal_order_ = found.order;
      sublattice_ = found.sublattice;
    }
    return found.end == Contents::crystal;
  }

  /// Pairs of short two-phase runs move the guess until it moves by less than 2.5%.
  double refine_by_pilots(double guess_K) {
    for (int round = 0; round < 10; ++round) {
      if (!size_crystal(guess_K)) {
        guess_K *= 0.9;
        continue;
      }
      double next_K = 0;
      bool coexisted = true;
      for (const Result& pilot :
           ask({replica(guess_K, pilot_duration, 0), replica(guess_K, pilot_duration, 1)})) {
        if (pilot.end == Contents::gas || pilot.end == Contents::other_solid) {
          fail_as(pilot.end, guess_K);
        }
        coexisted = coexisted && pilot.end == Contents::both;
        // A cell that lost a phase had further to go.
        next_K +=
            (pilot.end == Contents::both
                 ? relaxation::level_of(pilot.temperatures_K,
                                        typical_relaxation / two_phase::block_duration)
                 : pilot.temperatures_K.back() * (pilot.end == Contents::liquid ? 0.97 : 1.03)) /
            2;
      }
      if (coexisted && std::abs(next_K / guess_K - 1) < 0.025) {
        return next_K;
      }
      guess_K = next_K;
    }
    throw Failure{
        fmt::format("the cell keeps losing a phase, or its temperature does not settle, near "
                    "{:.0f} K; raise \"atoms\"",
                    guess_K)};
  }

  /// Adds replicas until the goal is met. Returns false, with a better guess or a longer duration,
  /// if the first ones show that these would not do.
  bool run_replicas(double& guess_K) {
    point_.replicas.clear();
    point_.melting_temperature_K = {};
    if (!size_crystal(guess_K)) {
      throw Failure{fmt::format(
          "the crystal melts by itself at {:.0f} K, where it should coexist with its liquid",
          guess_K)};
    }
    add_replicas(guess_K, first_replicas);
    if (!suits(guess_K)) {
      return false;
    }
    while (true) {
      const Interval melting_K = point_.melting_temperature_K;
      const double precision_K =
          std::isnan(goal_.precision_K) ? default_precision * melting_K.value : goal_.precision_K;
      point_.reached_precision = melting_K.half_width() <= precision_K;
      if (point_.reached_precision) {
        return true;
      }
      // The width falls as the root of the number, which is itself uncertain.
      const auto done = static_cast<double>(point_.replicas.size());
      const double needed = done * std::pow(melting_K.half_width() / precision_K, 2);
      const double spare =
          room() - 2.1 * protocol_.most_atom_steps(
                             task(Contents::liquid, melting_K.value, properties_duration));
      const double count =
          std::min({2 * std::ceil(std::min(needed - done, 4 * done) / 4), most_replicas - done,
                    std::floor(spare / protocol_.most_atom_steps(replica(guess_K, duration_, 1)))});
      if (count < 1) {
        point_.warnings.push_back(fmt::format(
            "the budget ran out at ±{:.3g} K. To reach ±{:.3g} K, raise \"{}\" about {:.0f} times",
            melting_K.half_width(), precision_K,
            done < most_replicas ? "budget_atom_steps" : "atoms", std::ceil(1.1 * needed / done)));
        return true;
      }
      try {
        add_replicas(guess_K, static_cast<int>(count));
      } catch (const Failure& failure) {
        // A finer precision must not cost the estimate that a coarser one gives.
        point_.warnings.push_back(fmt::format("the search stopped at ±{:.3g} K, since {}",
                                              melting_K.half_width(), failure.cause));
        return true;
      }
      if (4 * lost_replicas() > std::ssize(point_.replicas)) {
        throw Failure{"over a quarter of the replicas lose a phase; raise \"atoms\""};
      }
    }
  }

  std::ptrdiff_t lost_replicas() const {
    return std::ranges::count_if(
        point_.replicas, [](const Replica& each) { return each.result.end != Contents::both; });
  }

  bool suits(double& guess_K) {
    const double melting_K = point_.melting_temperature_K.value;
    const double replica_ps =
        point_.replicas[0].result.block_ps * duration_ / two_phase::block_duration;
    const bool too_slow = point_.relaxation_ps > replica_ps / 2;
    if (4 * lost_replicas() > first_replicas) {
      trouble_ = "over a quarter of the replicas lose a phase; raise \"atoms\"";
    } else if (too_slow || std::abs(melting_K / guess_K - 1) > largest_miss) {
      trouble_ = fmt::format("the temperature does not settle within {:.3g} ps", replica_ps);
    } else {
      return true;
    }
    duration_ *= too_slow ? 3 : 1;
    double last_K = 0;
    for (const Replica& each : point_.replicas) {
      last_K += each.result.temperatures_K.back() / first_replicas;
    }
    guess_K = too_slow || std::isnan(melting_K) ? last_K : melting_K;
    point_.melting_temperature_K = {};
    return false;
  }

  void add_replicas(double guess_K, int count) {
    std::vector<Task> tasks(static_cast<std::size_t>(count));
    std::ranges::generate(tasks, [&, number = static_cast<int>(point_.replicas.size())]() mutable {
      return replica(guess_K, duration_, number++);
    });
    std::vector<Result> results = ask(tasks);
    for (const Result& result : results) {
      if (result.end == Contents::gas || result.end == Contents::other_solid) {
        fail_as(result.end, guess_K);
      }
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      point_.replicas.push_back({tasks[i], std::move(results[i])});
    }
    std::vector<Replica*> used;
    std::vector<std::vector<double>> series;
    for (Replica& each : point_.replicas) {
      if (each.result.end == Contents::both) {
        used.push_back(&each);
        series.push_back(each.result.temperatures_K);
      }
    }
    if (used.size() < 2) {
      return;
    }
    const relaxation::Fit fit = relaxation::fit(series);
    point_.melting_temperature_K = fit.level;
    point_.relaxation_ps = fit.relaxation_steps * used[0]->result.block_ps;
    point_.stress_GPa = 0;
    for (std::size_t i = 0; i < used.size(); ++i) {
      used[i]->melting_temperature_K = fit.levels[i];
      point_.stress_GPa += used[i]->result.stress_GPa / static_cast<double>(used.size());
    }
  }

  /// Each phase by itself at T_m.
  void measure_phases() {
    const double melting_K = point_.melting_temperature_K.value;
    const std::vector<Result> phases =
        ask({task(Contents::crystal, melting_K, properties_duration),
             task(Contents::liquid, melting_K, properties_duration)});
    const Result& solid = phases[0];
    const Result& liquid = phases[1];
    if (liquid.end == Contents::gas || liquid.volume_A3 > 1.5 * solid.volume_A3) {
      fail_as(Contents::gas, melting_K);
    }
    if (solid.end == Contents::other_solid) {
      fail_as(solid.end, melting_K);
    }
    if (solid.end != Contents::crystal || liquid.end != Contents::liquid) {
      throw Failure{
          fmt::format("at {:.0f} K, where the two-phase cell settled, the crystal melts or the "
                      "liquid freezes by itself",
                      melting_K)};
    }
    point_.solid_volume_A3 = solid.volume_A3;
    point_.liquid_volume_A3 = liquid.volume_A3;
    point_.latent_heat_eV =
        liquid.energy_eV - solid.energy_eV +
        point_.pressure_GPa / GPa_per_eV_per_A3 * (liquid.volume_A3 - solid.volume_A3);
    if (const std::ptrdiff_t lost = lost_replicas(); lost > 0) {
      point_.warnings.push_back(fmt::format("{} of {} replicas lost a phase, and are left out",
                                            lost, point_.replicas.size()));
    }
    for (const int molten : solid.molten_sublattices) {
      point_.warnings.push_back(fmt::format(
          "the sublattice of {} is molten below T_m, and flows through the crystal. T_m is where "
          "the rest melts",
          protocol_.unit().sublattices.at(static_cast<std::size_t>(molten)).element));
    }
    if (liquid.share_beyond_table > 0) {
      point_.warnings.push_back(
          fmt::format("{:.1g}% of the liquid's atoms lie beyond the end of the potential's table, "
                      "where it is extrapolated",
                      100 * liquid.share_beyond_table));
    }
    // This much would shift T_m by about 0.2%. The interfaces' own stress is several times less.
    if (std::abs(point_.stress_GPa) / GPa_per_eV_per_A3 * solid.volume_A3 >
        0.15 * boltzmann_eV_per_K * melting_K) {
      point_.warnings.push_back(
          fmt::format("the stress is not hydrostatic: the pressure across the cell differs by "
                      "{:.2g} GPa, so T_m may read low; raise \"atoms\"",
                      point_.stress_GPa));
    }
  }

  const Goal& goal_;
  const two_phase::Protocol& protocol_;
  const Answers& answers_;
  std::size_t asked_ = 0;
  std::vector<Value> request_;
  Point point_;
  /// Of the unit cell, from the last run in which the crystal lasted.
  Vector3 edges_A_;
  double crystal_order_ = 0;
  int sublattice_ = 0;
  double duration_ = replica_duration;
  /// Why the last replicas were given up.
  std::string trouble_;
};

}  // namespace

// With 2,000 atoms, the default precision takes about 8 to 20 replicas, and the rest of the search
// costs as much as three.
Effort expected_effort(const Goal& goal, const two_phase::Protocol& protocol) {
  const Task replica{Contents::both,         0,
                     goal.rough_melting_K,   protocol.unit().edges_A,
                     goal.two_phase_repeats, replica_duration};
  const double ratio = std::isnan(goal.precision_K)
                           ? 1
                           : default_precision * replica.temperature_K / goal.precision_K;
  const double factor = ratio * ratio * 2000 / protocol.unit().atoms(replica.repeats);
  const auto atom_steps = [&](double replicas) {
    return (3 + std::max<double>(first_replicas, replicas)) * protocol.most_atom_steps(replica);
  };
  return {replica, atom_steps(0), 0.7 * atom_steps(8 * factor), atom_steps(20 * factor)};
}

Progress search(double pressure_GPa, const Goal& goal, const two_phase::Protocol& protocol,
                const Answers& answers) {
  return Search(pressure_GPa, goal, protocol, answers).run();
}

}  // namespace zmelt::coexistence
