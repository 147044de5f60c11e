#include "two_phase/protocol.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <numeric>

#include "order/local_order.hpp"
#include "random/random_stream.hpp"
#include "two_phase/resumable.hpp"
#include "two_phase/scales.hpp"

namespace zmelt::two_phase {
namespace {

// In thermal times.
constexpr double sample_interval = 0.5;
constexpr double bath_relaxation = 0.5;
constexpr double melting_duration = 2;
constexpr double settling_duration = 12;
constexpr double joining_duration = 8;
constexpr double flow_duration = 2 * block_duration;

/// Melting starts this many times as hot as the task, and each further try is a quarter hotter.
constexpr double melting_heat = 1.8;
constexpr int melting_tries = 6;
constexpr int balancing_steps = 12;
/// A liquid keeps about 0.03 of the ideal crystal's order, and a superheated crystal over 0.25.
constexpr double least_kept_order = 0.12;
/// A crystal whose edges change their ratios by more than this has turned into another.
constexpr double largest_change_of_shape = 0.1;
/// In a thinner share of the cell, the two interfaces feel each other.
constexpr double least_phase_share = 0.15;
/// The crystal grows while its melt cools, and then fills about half of the cell.
constexpr double held_share = 0.42;
constexpr int replicas_with_atoms = 8;

double mean(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double volume_of(const Vector3& box_A) { return box_A[0] * box_A[1] * box_A[2]; }

/// Tasks that differ in anything get independent random numbers.
std::uint64_t stream_of(const Task& task) {
  auto stream = static_cast<std::uint64_t>(task.start);
  for (const double number : {task.pressure_GPa, task.temperature_K, task.edges_A[0], task.duration,
                              1.0 * task.repeats[2], 1.0 * task.replica}) {
    stream = numerics::RandomStream(stream, std::bit_cast<std::uint64_t>(number))();
  }
  return stream;
}

class Experiment {
 public:
  Experiment(const Task& task, const UnitCell& unit, const System& system, std::uint64_t seed,
             double thermal_time_ps, RunControl& control)
      : task_(task),
        unit_(unit),
        ideal_(unit.repeated(task.repeats, task.edges_A)),
        marker_(unit.sublattices.at(static_cast<std::size_t>(task.sublattice))),
        waves_(waves_per_A(marker_, task.edges_A)),
        spacing_A_(std::cbrt(unit.volume_per_atom_A3(task.edges_A))),
        thermal_time_ps_(thermal_time_ps),
        timestep_ps_(system.timestep_ps()),
        run_(system.coupling()->start_coupled(ideal_, seed, stream_of(task)), control) {}

  Result run() {
    result_.end = task_.start == Contents::both ? two_phases() : one_phase();
    result_.steps = static_cast<double>(run_.steps());
    return result_;
  }

 private:
  std::int64_t steps_in(double duration) const {
    return std::max<std::int64_t>(std::llround(duration * thermal_time_ps_ / timestep_ps_), 1);
  }

  Conditions bath(double temperature_K, std::array<bool, 3> free_edges,
                  std::vector<bool> held = {}) const {
    return {temperature_K, task_.pressure_GPa, free_edges, bath_relaxation * thermal_time_ps_,
            std::move(held)};
  }

  /// Takes one thermal time. Fresh velocities bring every part of the cell to the temperature,
  /// where the bath acts only on the whole.
  void begin(const Conditions& conditions) {
    run_.impose(conditions);
    for (int draw = 0; draw < 6; ++draw) {
      run_.draw_velocities(conditions.temperature_K);
      run_.sample_after(steps_in(1.0 / 6));
    }
  }

  /// The mean of the samples. Nothing if the cell boils.
  std::optional<CoupledSample> follow(double duration) {
    const double samples = std::ceil(duration / sample_interval);
    // A crystal may start far too dense, but a two-phase cell starts at the right size. A
    // salt may then grow by a third as it melts.
    const double largest_growth = task_.start == Contents::both ? 1.5 : 3;
    CoupledSample average;
    for (int i = 0; i < samples; ++i) {
      const CoupledSample now = run_.sample_after(steps_in(sample_interval));
      if (volume_of(now.box_A) > largest_growth * volume_of(ideal_.box_A)) {
        return std::nullopt;
      }
      average.temperature_K += now.temperature_K / samples;
      average.energy_eV += now.energy_eV / samples;
      average.share_beyond_table += now.share_beyond_table / samples;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        average.box_A[axis] += now.box_A[axis] / samples;
        average.pressure_GPa[axis] += now.pressure_GPa[axis] / samples;
      }
    }
    return average;
  }

  double marker_spacing_A() const { return spacing_A_ / std::cbrt(marker_.share()); }

  std::vector<double> profile() {
    return run_.measure([&](const Snapshot& now) {
      return order::order_along_z(marker_.atoms_in(now), waves_, marker_spacing_A());
    });
  }

  /// At each of the sublattice's Bragg vectors, for the whole cell.
  std::vector<double> intensities(const order::Sublattice& sublattice, const Snapshot& cell) const {
    Vector3 edges_A = {};
    std::ranges::transform(cell.box_A, task_.repeats, edges_A.begin(), std::divides());
    return order::intensities(sublattice.atoms_in(cell), waves_per_A(sublattice, edges_A));
  }

  /// In fractions of the box.
  std::vector<double> positions() {
    return run_.measure([](const Snapshot& now) {
      std::vector<double> fractions;
      for (const Vector3& r : now.positions_A) {
        fractions.insert(fractions.end(),
                         {r[0] / now.box_A[0], r[1] / now.box_A[1], r[2] / now.box_A[2]});
      }
      return fractions;
    });
  }

  /// The sublattices that have flowed since those positions, in this share of the cell. Within
  /// `flow_duration`, about 80% of a liquid's atoms move by 0.7 spacings, 70% beside a crystal, and
  /// hardly any of a solid's.
  std::vector<int> flowed_since(const std::vector<double>& before, double share) {
    const std::vector<double> now = positions();
    std::vector<int> flowed;
    for (std::size_t place = 0; place < unit_.sublattices.size(); ++place) {
      const order::Sublattice& sublattice = unit_.sublattices[place];
      double moved = 0;
      for (std::size_t i = 0; i < now.size(); i += 3) {
        const auto step_A = [&](std::size_t axis) {
          return (now[i + axis] - before[i + axis]) * ideal_.box_A[axis];
        };
        const bool far = std::hypot(step_A(0), step_A(1), step_A(2)) > 0.7 * spacing_A_;
        moved += far && sublattice.has(i / 3) ? 1 : 0;
      }
      if (moved >
          0.4 * share * sublattice.share() * static_cast<double>(ideal_.positions_A.size())) {
        flowed.push_back(static_cast<int>(place));
      }
    }
    return flowed;
  }

  bool has_flowed(const std::vector<double>& before, double share) {
    return flowed_since(before, share).size() == unit_.sublattices.size();
  }

  /// Melts the atoms beyond this fraction of the cell's length, while the others stand still, and
  /// cools them again. The volume is fixed, so that the hot liquid cannot boil.
  void melt_from(double fraction) {
    std::vector<bool> held;
    for (const Vector3& r : ideal_.positions_A) {
      held.push_back(fraction > 0 && r[2] < fraction * ideal_.box_A[2] - 0.01 * spacing_A_);
    }
    for (int attempt = 0;; ++attempt) {
      if (attempt == melting_tries) {
        throw Error(
            "the crystal does not melt, even at five times the expected melting temperature");
      }
      begin(bath(melting_heat * std::pow(1.25, attempt) * task_.temperature_K, {}, held));
      follow(melting_duration);
      // Held atoms order the liquid beside them.
      const std::vector<double> order = profile();
      const auto place = [&](double part) {
        return order.begin() +
               std::lround(std::lerp(fraction, 1.0, part) * static_cast<double>(order.size()));
      };
      if (*std::max_element(place(0.25), place(0.75)) <
          least_kept_order * mean(intensities(marker_, ideal_))) {
        break;
      }
    }
    begin(bath(task_.temperature_K, {}, held));
  }

  Contents one_phase() {
    const bool is_crystal = task_.start == Contents::crystal;
    if (!is_crystal) {
      melt_from(0);
    }
    // Nothing would hold the shape of a liquid's box.
    begin(bath(task_.temperature_K, {is_crystal, is_crystal, true}));
    std::optional<CoupledSample> average = follow(settling_duration);
    average = average ? follow(task_.duration) : average;
    if (!average) {
      return Contents::gas;
    }
    const auto atoms = static_cast<double>(ideal_.positions_A.size());
    Vector3 strains = {};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      result_.edges_A[axis] = average->box_A[axis] / task_.repeats[axis];
      strains[axis] = std::log(result_.edges_A[axis] / unit_.edges_A[axis]);
    }
    result_.volume_A3 = volume_of(average->box_A) / atoms;
    result_.energy_eV = average->energy_eV / atoms;
    result_.share_beyond_table = average->share_beyond_table;
    // Another crystal may keep some of the reflections, or keep all in a box of another shape.
    const bool is_same = measure_order() && std::ranges::max(strains) - std::ranges::min(strains) <
                                                largest_change_of_shape;
    if (is_same && unit_.sublattices.size() == 1) {
      return Contents::crystal;
    }
    const std::vector<double> before = positions();
    if (!follow(flow_duration)) {
      return Contents::gas;
    }
    std::vector<int> flowed = flowed_since(before, 1);
    if (flowed.size() == unit_.sublattices.size()) {
      return Contents::liquid;
    }
    result_.molten_sublattices = std::move(flowed);
    return is_same ? Contents::crystal : Contents::other_solid;
  }

  /// Returns whether a sublattice has kept all its reflections. Among those that have, it measures
  /// the one with the highest N·order, which stands out best from a liquid's noise.
  bool measure_order() {
    bool is_kept = false;
    double strongest = -1;
    for (std::size_t place = 0; place < unit_.sublattices.size(); ++place) {
      const order::Sublattice& sublattice = unit_.sublattices[place];
      const std::vector<double> ideal = intensities(sublattice, ideal_);
      const std::vector<double> warm =
          run_.measure([&](const Snapshot& now) { return intensities(sublattice, now); });
      const bool keeps = std::ranges::equal(
          warm, ideal, [](double now, double first) { return now > least_kept_order * first; });
      if (const double strength = (keeps ? 1 : 0) + mean(warm) * sublattice.share();
          strength > strongest) {
        strongest = strength;
        is_kept = keeps;
        result_.order = mean(warm);
        result_.kept_order = mean(warm) / mean(ideal);
        result_.sublattice = static_cast<int>(place);
      }
    }
    return is_kept;
  }

  /// At constant enthalpy, with the pressure applied along the cell alone. Across it, the box keeps
  /// the size of the unstrained crystal.
  Contents two_phases() {
    melt_from(held_share);
    begin(bath(task_.temperature_K, {false, false, true}));
    follow(joining_duration / 2);
    balance_phases();
    follow(joining_duration / 2);
    run_.impose(bath(missing, {false, false, true}));
    result_.block_ps = static_cast<double>(steps_in(sample_interval)) * timestep_ps_ *
                       block_duration / sample_interval;
    const auto blocks = static_cast<int>(std::ceil(task_.duration / block_duration));
    std::vector<double> before;
    result_.stress_GPa = 0;
    for (int block = 0; block < blocks; ++block) {
      if (block == blocks - static_cast<int>(flow_duration / block_duration)) {
        before = positions();
      }
      const std::optional<CoupledSample> average = follow(block_duration);
      if (!average) {
        return Contents::gas;
      }
      const auto& pressure_GPa = average->pressure_GPa;
      result_.temperatures_K.push_back(average->temperature_K);
      result_.stress_GPa += ((pressure_GPa[0] + pressure_GPa[1]) / 2 - pressure_GPa[2]) / blocks;
      result_.share_beyond_table += average->share_beyond_table / blocks;
      measure_crystal_share();
      if (result_.crystal_share > 1 - least_phase_share) {
        return Contents::crystal;
      }
      if (result_.crystal_share < least_phase_share) {
        before = positions();
        return !follow(flow_duration)  ? Contents::gas
               : has_flowed(before, 1) ? Contents::liquid
                                       : Contents::other_solid;
      }
    }
    keep_last_cell();
    return has_flowed(before, 1 - result_.crystal_share) ? Contents::both : Contents::other_solid;
  }

  /// Warms or cools the cell until the crystal fills about half of it, so that neither phase is
  /// likely to be lost. The estimate of T_m does not depend on how a run starts.
  void balance_phases() {
    for (int step = 0; step < balancing_steps; ++step) {
      measure_crystal_share();
      if (std::abs(result_.crystal_share - 0.5) < 0.06) {
        break;
      }
      run_.impose(bath(task_.temperature_K * (result_.crystal_share > 0.5 ? 1.12 : 0.88),
                       {false, false, true}));
      follow(1);
    }
    begin(bath(task_.temperature_K, {false, false, true}));
  }

  void measure_crystal_share() {
    result_.order_along_z = profile();
    result_.crystal_share = 0;
    for (double& order : result_.order_along_z) {
      order /= task_.crystal_order;
      result_.crystal_share += std::clamp((order - 0.2) / 0.4, 0.0, 1.0) /
                               static_cast<double>(result_.order_along_z.size());
    }
  }

  void keep_last_cell() {
    result_.box_A = run_.sample_after(0).box_A;
    if (task_.replica >= replicas_with_atoms) {
      return;
    }
    result_.atoms = run_.measure([&](const Snapshot& now) {
      const std::vector<double> orders =
          order::order_of_atoms(now, marker_, waves_, marker_spacing_A());
      std::vector<double> numbers;
      for (std::size_t atom = 0; atom < orders.size(); ++atom) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          const double x_A = now.positions_A[atom][axis];
          numbers.push_back(
              std::round(1e4 * (x_A - now.box_A[axis] * std::floor(x_A / now.box_A[axis]))) / 1e4);
        }
        numbers.push_back(std::round(1e3 * orders[atom] / task_.crystal_order) / 1e3);
      }
      return numbers;
    });
  }

  const Task& task_;
  const UnitCell& unit_;
  Snapshot ideal_;
  /// The sublattice whose order shows where the crystal is, and its Bragg vectors.
  const order::Sublattice& marker_;
  std::vector<Vector3> waves_;
  double spacing_A_;
  double thermal_time_ps_;
  double timestep_ps_;
  Resumable run_;
  Result result_;
};

}  // namespace

Protocol::Protocol(const StageSetup& setup, UnitCell unit, double most_atoms)
    : system_(setup.system), seed_(setup.seed), unit_(std::move(unit)), most_atoms_(most_atoms) {}

double Protocol::bytes_per_run() const {
  // Beside the simulation, a run holds snapshots and its result as values.
  return (system_->bytes_per_run() / static_cast<double>(system_->atoms()) + 1000) * most_atoms_;
}

double Protocol::thermal_time_ps(const Task& task) const {
  return two_phase::thermal_time_ps(unit_.volume_per_atom_A3(task.edges_A),
                                    system_->coupling()->mass_amu(), task.temperature_K);
}

double Protocol::most_atom_steps(const Task& task) const {
  const double duration = melting_tries * (1 + melting_duration) + 3 + balancing_steps +
                          settling_duration + task.duration + block_duration + flow_duration;
  // Each stretch is rounded to whole steps, and none is shorter than a sixth of a thermal time.
  return unit_.atoms(task.repeats) * duration *
         (thermal_time_ps(task) / system_->timestep_ps() + 6);
}

double Protocol::seconds_per_atom_step(const Task& task) const {
  const std::unique_ptr<CoupledSimulation> run =
      system_->coupling()->start_coupled(unit_.repeated(task.repeats, task.edges_A), seed_, 0);
  run->draw_velocities(task.temperature_K);
  const auto start = std::chrono::steady_clock::now();
  std::chrono::duration<double> elapsed{};
  double steps = 0;
  for (; elapsed.count() < 0.3; elapsed = std::chrono::steady_clock::now() - start) {
    run->advance(10);
    steps += 10;
  }
  return elapsed.count() / (steps * unit_.atoms(task.repeats));
}

Value Protocol::scale_task(const Repeats& repeats) const {
  return Task{.temperature_K = 0, .edges_A = unit_.edges_A, .repeats = repeats}.value();
}

Value Protocol::compute(const Value& task, RunControl& control) const {
  const Task wanted = Task::from(task);
  if (wanted.temperature_K == 0) {
    return rough_melting_temperature_K(*system_->coupling(),
                                       unit_.repeated(wanted.repeats, wanted.edges_A));
  }
  return Experiment(wanted, unit_, *system_, seed_, thermal_time_ps(wanted), control).run().value();
}

}  // namespace zmelt::two_phase
