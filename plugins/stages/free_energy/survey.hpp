// All that the simulations have shown of each phase.
#pragma once

#include <cmath>
#include <map>
#include <optional>

#include "corrections.hpp"
#include "switching/ramp.hpp"
#include "switching/state.hpp"

namespace zmelt::free_energy {

/// Simulations are at the temperatures 2^(level/12) K, which are 6% apart. So a search that takes
/// another course still finds them in the store.
inline double temperature_of(double level) { return std::exp2(level / 12); }
inline double level_of(double temperature_K) { return 12 * std::log2(temperature_K); }

/// In k_B·T. Beyond it, a switch is far from equilibrium.
inline constexpr double most_slow_dissipation = 0.2;

/// In atom-steps.
struct Work {
  /// Of the system's own potential, and of a fitted EAM.
  double of_system = 0;
  double of_fit = 0;

  /// In atom-steps of the former. A timing would make the search depend on the machine, so this
  /// takes a ratio that is usual for machine-learned potentials.
  double cost() const { return of_system + of_fit / 500; }
  /// The same, for a potential that is among the cheaper ones.
  double cost_at_most() const { return of_system + of_fit / 100; }
  Work operator+(const Work& other) const {
    return {of_system + other.of_system, of_fit + other.of_fit};
  }
};

/// The cycles of one duration at one state point.
struct Cycles {
  int tried = 0;
  int finished = 0;
  /// Those without a fault.
  std::vector<switching::CycleResult> sound;

  double mean_eV(double (switching::CycleResult::*quantity)() const) const;
};

/// One phase at one temperature and pressure.
struct StatePoint {
  /// What its runs start from.
  protocols::CellPlan cell;
  int runs_tried = 0;
  /// Those in which the phase lasted. It is empty if it did not last in the first.
  std::vector<switching::StateResult> runs = {};
  /// What it became otherwise, and why that is no finding, if it is not.
  protocols::Outcome outcome = {};
  std::string failure = {};
  /// By duration.
  std::map<double, Cycles> cycles = {};
  /// The last fault of a cycle, and whether they are so common that no cycle here counts.
  std::string fault = {};
  bool is_spoiled = false;
  bool has_torn = false;
  /// Only with a fitted EAM. They are at the volume of the first run.
  Corrections corrections = {};

  bool lasts() const { return !runs.empty(); }
  bool has_result() const { return lasts() || outcome.steps > 0 || !failure.empty(); }
  bool has_gibbs_energy() const;
  /// A cycle's mean dissipation over k_B·T, times its duration. That is constant for slow switches.
  double friction() const;
  /// Whether a sound cycle here was slow enough for that, and to place T_m within several percent.
  bool has_slow_cycle() const;
};

/// One phase at one pressure.
struct Isobar {
  /// Only of a crystal.
  std::optional<switching::RampResult> ramp;
  std::string ramp_failure;
  /// By level.
  std::map<int, StatePoint> points;
  /// A short run of the costly potential, for a crystal that its fitted EAM does not hold.
  std::optional<StatePoint> probe;

  /// Of the points where it lasts, rising.
  std::vector<int> lasting_levels() const;
};

struct PhaseData {
  /// As in the tables.
  std::string name;
  /// A crystal or the liquid.
  protocols::Phase kind = protocols::Phase::crystal;
  protocols::Material material;
  protocols::Repeats repeats = {};
  /// By pressure in GPa.
  std::map<double, Isobar> isobars = {};
  /// Once it has lasted somewhere: that of its runs and cycles, and the same with the corrections
  /// from a fitted EAM to the costly potential.
  std::optional<helmholtz::Surface> uncorrected = {};
  std::optional<helmholtz::Surface> surface = {};
  /// Once it has a slow cycle.
  bool has_gibbs_energy = false;
  bool is_corrected = false;
  /// From its first sound cycle, for all later ones.
  std::optional<double> reference_zone = {};
  Work work = {};

  bool is_crystal() const { return kind == protocols::Phase::crystal; }
  double atoms() const { return material.unit.atoms(repeats); }
  /// Whether its runs and cycles are of a fitted EAM.
  bool is_fitted() const { return !material.fit.is_null(); }
  protocols::Repeats correction_repeats() const;
  /// For a point whose corrections count.
  Fluctuations fluctuations_at(const StatePoint& point) const;
  /// visit(point, fluctuations) for all of those.
  void for_each_correction(const auto& visit) const {
    for (const auto& [pressure_GPa, isobar] : isobars) {
      for (const auto& [level, point] : isobar.points) {
        if (point.corrections.counts()) {
          visit(point, fluctuations_at(point));
        }
      }
    }
  }
  /// Those whose runs a partial campaign lacks.
  void forget_unfinished_points();
  /// Fits the surfaces to all runs, cycles and corrections.
  void fit_surfaces();
  /// How many times the variance of its cycles is that of the fluctuation theorem; at least 1.
  double excess_variance() const;
};

/// One cycle's result has the variance k_B·T·dissipation/N. Its bias is a series in the dissipation
/// that starts with the square, times a factor that is about 1 for copper. All is in k_B·T here.
inline double variance_of_cycle(double dissipation, double atoms) { return dissipation / atoms; }
inline double bias_scale(double dissipation) { return dissipation * dissipation; }
inline double rest_of_bias(double dissipation) { return 3 * std::pow(dissipation, 3); }

struct Range {
  double low_K = missing;
  double high_K = missing;

  bool is_empty() const { return !(low_K < high_K); }
  bool has(double temperature_K) const { return low_K <= temperature_K && temperature_K <= high_K; }
  Range within(const Range& other) const;
};

struct Round {
  std::size_t tasks = 0;
  Work work = {};
  double longest_atom_steps = 0;
};

struct Survey {
  /// The crystals, with the system's own first, and then the liquid.
  std::vector<PhaseData> phases;
  /// For each isobar, where T_m is being looked for. It is `missing` if no ramp came to an end.
  std::map<double, double> guesses_K = {};
  std::vector<Round> rounds = {};
  /// Whether the search ended for lack of a budget, or of stored results.
  bool is_out_of_budget = false;
  bool is_partial = false;
  /// While a fitted EAM's own T_m is looked for, its G needs no corrections.
  bool takes_fit_as_it_is = false;
  /// Sentences on where a fitted EAM was given up.
  std::vector<std::string> shortfalls = {};

  std::size_t liquid() const { return phases.size() - 1; }
  bool has_fit() const;
  Work work() const;
  double nearest_isobar_GPa(double pressure_GPa) const;
  /// Where the phase's G is known: where it has lasted at the nearest isobar, and a little beyond.
  Range range_of(std::size_t phase, double pressure_GPa) const;
};

}  // namespace zmelt::free_energy
