// Answers the stage's tasks from a substance whose Gibbs energies have a closed form.
#pragma once

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "atoms/vectors.hpp"
#include "fitted_eam/costly_cycle.hpp"
#include "fitted_eam/form.hpp"
#include "protocols/task_set.hpp"
#include "random/random_stream.hpp"
#include "support/argon.hpp"
#include "support/support.hpp"
#include "switching/cycle.hpp"
#include "switching/ramp.hpp"
#include "switching/state.hpp"
#include "zmelt/interval.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::test {

/// Its volume is v₀·y^(−2/9) + a·T/y, with y = 1 + 4.5 P/B.
struct ScriptedPhase {
  /// Both at 1000 K, without the part 3·k_B·T of the enthalpy. The entropy is in k_B.
  double enthalpy_eV = 0;
  double entropy = 0;
  double volume_A3 = 11.8;
  double expansion_A3_per_K = 7e-4;
  /// The heat capacity rises by this many k_B in 1000 K.
  double anharmonicity = 0.3;
  /// Outside these, it turns into another solid.
  double lowest_K = 0;
  double highest_K = HUGE_VAL;
  /// A cycle's dissipation over k_B·T is friction/duration + hysteresis. Above `quiet_below_K`, it
  /// has a fault, and its result is far off.
  double friction = 0.15;
  double hysteresis = 0;
  double quiet_below_K = HUGE_VAL;
  /// Of its cycles, over the fluctuation theorem's.
  double scatter = 1;
  /// Where its ramp ends, against a usual crystal's.
  double flow_ratio = 1;

  static constexpr double modulus_GPa = 130;
  static double y_at(double pressure_GPa) { return 1 + 4.5 * pressure_GPa / modulus_GPa; }

  double volume_at(double at_K, double pressure_GPa) const {
    return volume_A3 * std::pow(y_at(pressure_GPa), -2.0 / 9) +
           expansion_A3_per_K * at_K / y_at(pressure_GPa);
  }
  double enthalpy_at(double at_K, double pressure_GPa) const {
    return enthalpy_eV + boltzmann_eV_per_K * at_K * (3 + anharmonicity * at_K / 2000) +
           volume_A3 * modulus_GPa / 3.5 * (std::pow(y_at(pressure_GPa), 7.0 / 9) - 1) /
               GPa_per_eV_per_A3;
  }
  double gibbs_at(double at_K, double pressure_GPa) const {
    const double entropy_eV_per_K =
        boltzmann_eV_per_K * (entropy + 3 * std::log(at_K / 1000) + anharmonicity * at_K / 1000) -
        expansion_A3_per_K * modulus_GPa / 4.5 * std::log(y_at(pressure_GPa)) / GPa_per_eV_per_A3;
    return enthalpy_at(at_K, pressure_GPa) - at_K * entropy_eV_per_K;
  }
};

/// Where a function that changes its sign once between two numbers is zero.
inline double root_between(double low, double high, const std::function<double(double)>& function) {
  const bool rises = function(low) < 0;
  for (int step = 0; step < 50; ++step) {
    const double middle = (low + high) / 2;
    ((function(middle) < 0) == rises ? low : high) = middle;
  }
  return low;
}

class ScriptedSubstance final : public StageContext {
 public:
  /// Much like copper. The system's own crystal is fcc.
  std::map<std::string, ScriptedPhase> phases = {{"fcc", {-3.5, 7}},
                                                 {"liquid", {-3.376, 8.1, 12.0, 10e-4, 0.2}}};
  /// If there are any, the stage has a fitted EAM as its input, whose phases these are.
  std::map<std::string, ScriptedPhase> fitted_phases = {};
  /// Between the two, in k_B·T.
  double variance_term = 0.005;
  /// The first guess over T_m.
  double guess_ratio = 1.05;
  /// Later tasks are not answered, as in a partial campaign.
  std::size_t stored_tasks = SIZE_MAX;
  /// Counted from 1. Its bulk modulus is negative.
  std::size_t wild_task = 0;
  std::vector<Value> asked;

  explicit ScriptedSubstance(std::uint64_t seed = 1) : seed_(seed) {
    fit_.summary[fitted_eam::product_key] =
        protocols::value_of(fitted_eam::Eam{.pressures_GPa = {0, 20}});
  }

  double crossing_K(const std::string& a, const std::string& b, double pressure_GPa) const {
    return root_between(300, 6000, [&](double at_K) {
      return phases.at(a).gibbs_at(at_K, pressure_GPa) - phases.at(b).gibbs_at(at_K, pressure_GPa);
    });
  }

  /// `settings` is more of the stage's members, each with a comma before it.
  static std::shared_ptr<Stage> stage(const std::string& settings = "") {
    auto made = create<Stage>(R"({"plugin": "free-energy")" + settings + "}");
    made->prepare(shared_setup());
    return made;
  }
  StageResult search(const std::string& settings = "") { return stage(settings)->run(*this); }

  const StageSetup& setup() const override { return shared_setup(); }
  std::vector<const StageResult*> inputs() const override {
    return fitted_phases.empty() ? std::vector<const StageResult*>() : std::vector{&fit_};
  }
  std::vector<const StageResult*> earlier() const override { return {}; }
  const Value& provenance() const override { throw Error("not scripted"); }
  void progress(double /*done*/, double /*total*/) override {}
  void poll() const override {}
  std::vector<RunRecord> simulate(std::span<const RunKey> /*keys*/) override { return {}; }

  std::vector<TaskResult> compute(std::span<const Value> tasks) override {
    std::vector<TaskResult> results(tasks.size());
    for (std::size_t i = 0; i < tasks.size() && asked.size() < stored_tasks; ++i) {
      asked.push_back(tasks[i]);
      const std::string& kind = tasks[i].at("kind").text();
      numerics::RandomStream random(seed_, protocols::stream_of(tasks[i]));
      results[i].value = kind == "ramp"     ? protocols::value_of(ramp(tasks[i]))
                         : kind == "state"  ? protocols::value_of(state(tasks[i], random))
                         : kind == "series" ? protocols::value_of(series(tasks[i], random))
                         : kind == "costly cycle"
                             ? protocols::value_of(costly_cycle(tasks[i], random))
                             : protocols::value_of(cycle(tasks[i], random));
    }
    return results;
  }

  static std::string phase_of(const Value& task) {
    const Value* start = task.find("start");
    return start != nullptr && start->text() == "liquid" ? "liquid"
           : task.find("crystal") == nullptr             ? "fcc"
           : sites_of(task) == 2                         ? "bcc"
                                                         : "hcp";
  }

 private:
  static const StageSetup& shared_setup() {
    static const StageSetup setup{"phases", 1, create<System>(argon_system(3, 6.3, "beeman", 4))};
    return setup;
  }

  static double sites_of(const Value& task) {
    const Value* crystal = task.find("crystal");
    return crystal == nullptr ? 4 : static_cast<double>(crystal->at("sites").list().size());
  }

  const ScriptedPhase& simulated(const Value& task) const {
    return (task.find("fit") == nullptr ? phases : fitted_phases).at(phase_of(task));
  }

  static double steps_of(const auto& task) { return 100 * task.expected_duration(); }

  switching::RampResult ramp(const Value& task) const {
    const double pressure_GPa = task.at("pressure_GPa").number();
    const double melting_K = crossing_K("fcc", "liquid", pressure_GPa);
    const double flow_K = 1.45 * guess_ratio * simulated(task).flow_ratio * melting_K;
    return {{protocols::Phase::liquid, 2000},
            ScriptedPhase::modulus_GPa + 4.5 * pressure_GPa,
            {melting_K, flow_K},
            {simulated(task).volume_at(melting_K, pressure_GPa),
             phases.at("liquid").volume_at(flow_K, pressure_GPa)}};
  }

  switching::StateResult state(const Value& given, numerics::RandomStream& random) const {
    const auto task = protocols::from_value<switching::StateTask>(given);
    const ScriptedPhase& phase = simulated(given);
    switching::StateResult result{{task.start, steps_of(task)}};
    if (task.cell.temperature_K < phase.lowest_K || task.cell.temperature_K > phase.highest_K) {
      result.end = protocols::Phase::other_solid;
      result.cell_xyz = "0\nscripted\n";
      return result;
    }
    const double at_K = result.temperature_K =
        task.cell.temperature_K * (1 + 0.01 * random.normal());
    const double pressure_GPa = task.cell.pressure_GPa + 0.15 * random.normal();
    const double volume_A3 = result.volume_A3 = phase.volume_at(at_K, pressure_GPa);
    const double error_eV = 0.008 * boltzmann_eV_per_K * at_K;
    const double shared = random.normal();
    result.energy_eV = phase.enthalpy_at(at_K, pressure_GPa) -
                       pressure_GPa * volume_A3 / GPa_per_eV_per_A3 + error_eV * shared;
    result.pressure_GPa = pressure_GPa + 4 * error_eV * (0.8 * shared + 0.6 * random.normal()) *
                                             GPa_per_eV_per_A3 / volume_A3;
    // As noisy as an estimate from four degrees of freedom.
    const double variance = error_eV * error_eV * random.gamma(2) / 2;
    result.errors_eV2 = {variance, 16 * variance, 3.2 * variance};
    result.bulk_modulus_GPa =
        (0.8 * ScriptedPhase::modulus_GPa + 4.5 * pressure_GPa) * std::exp(0.2 * random.normal());
    result.bulk_modulus_GPa *= asked.size() == wild_task ? -0.1 : 1;
    result.einstein_width_A = 0.13;
    result.edges_A = task.cell.edges_A;
    return result;
  }

  /// The Helmholtz energy, the energy and the pressure in the task's fixed box.
  static Vector3 in_box(const ScriptedPhase& phase, const Value& task) {
    const auto cell = protocols::from_value<protocols::CellPlan>(task);
    const double at_K = cell.temperature_K;
    const double volume_A3 = cell.edges_A[0] * cell.edges_A[1] * cell.edges_A[2] / sites_of(task);
    const double pressure_GPa = root_between(
        -15, 200, [&](double each) { return phase.volume_at(at_K, each) - volume_A3; });
    const double work_eV = pressure_GPa * volume_A3 / GPa_per_eV_per_A3;
    return {phase.gibbs_at(at_K, pressure_GPa) - work_eV,
            phase.enthalpy_at(at_K, pressure_GPa) - work_eV, pressure_GPa};
  }

  Vector3 differences(const Value& task) const {
    return atoms::difference(in_box(phases.at(phase_of(task)), task),
                             in_box(simulated(task), task));
  }
  static double atoms_of(const Value& task) {
    const auto [x, y, z] = protocols::from_value<protocols::CellPlan>(task).repeats;
    return sites_of(task) * x * y * z;
  }

  /// ΔU is normal. In the liquid, the series leaves out a term, as it does for a harmonic solid.
  fitted_eam::SeriesResult series(const Value& task, numerics::RandomStream& random) const {
    const double thermal_eV = boltzmann_eV_per_K * task.at("temperature_K").number();
    const auto [helmholtz_eV, energy_eV, pressure_GPa] = differences(task);
    const double left_out = phase_of(task) == "liquid" ? 0.77 * std::pow(variance_term, 1.5) : 0;
    const double mean_eV = helmholtz_eV + thermal_eV * (variance_term - left_out);
    const double deviation_eV = thermal_eV * std::sqrt(2 * variance_term / atoms_of(task));
    // The fit's energy follows ΔU so closely that the reweighted mean is right.
    const double following =
        (mean_eV - energy_eV - thermal_eV * variance_term / 2) / (2 * variance_term * thermal_eV);
    fitted_eam::SeriesResult result{{3000, fitted_eam::SeriesTask::samples + 1}};
    while (result.samples.size() < fitted_eam::SeriesTask::samples) {
      const double shift_eV = deviation_eV * random.normal();
      result.samples.push_back(
          {following * shift_eV + thermal_eV * std::sqrt(1.5 / atoms_of(task)) * random.normal(),
           0.3 * random.normal(),
           mean_eV + shift_eV,
           {pressure_GPa, pressure_GPa, pressure_GPa}});
    }
    return result;
  }

  fitted_eam::CostlyCycleResult costly_cycle(const Value& task,
                                             numerics::RandomStream& random) const {
    const double thermal_eV = boltzmann_eV_per_K * task.at("temperature_K").number();
    const auto [helmholtz_eV, energy_eV, pressure_GPa] = differences(task);
    const double duration = task.at("duration").number();
    const double dissipation = 0.3 * variance_term / duration;
    const auto work_eV = [&] {
      return thermal_eV *
             (dissipation + std::sqrt(2 * dissipation / atoms_of(task)) * random.normal());
    };
    return {{3000, 250 * duration},
            switching::Fault::none,
            helmholtz_eV + work_eV(),
            helmholtz_eV - work_eV(),
            energy_eV + thermal_eV * std::sqrt(1.5 / atoms_of(task) / duration) * random.normal(),
            pressure_GPa + 0.3 / std::sqrt(duration) * random.normal()};
  }

  switching::CycleResult cycle(const Value& given, numerics::RandomStream& random) const {
    const auto task = protocols::from_value<switching::CycleTask>(given);
    const ScriptedPhase& phase = simulated(given);
    const double at_K = task.cell.temperature_K;
    const double thermal_eV = boltzmann_eV_per_K * at_K;
    const double dissipation = phase.friction / task.duration;
    const bool is_quiet = at_K < phase.quiet_below_K;
    const double helmholtz_eV = in_box(phase, given)[0] -
                                thermal_eV * (0.5 * dissipation * dissipation + (is_quiet ? 0 : 1));
    const auto work_eV = [&] {
      return thermal_eV * (dissipation + phase.hysteresis +
                           phase.scatter * std::sqrt(2 * dissipation / 500) * random.normal());
    };
    const double forward_eV = helmholtz_eV - work_eV();
    return {is_quiet ? switching::Fault::none : switching::Fault::atoms_hop,
            steps_of(task),
            0,
            forward_eV,
            helmholtz_eV + work_eV(),
            {0, 0.5, 1},
            {0, 0, 0.1},
            {0, 0, 0.1}};
  }

  std::uint64_t seed_;
  StageResult fit_;
};

inline Interval estimate_in(const Value& summary, const char* key) {
  const Value& found = summary.at(key);
  return {found.at("value").number(), found.at("low").number(), found.at("high").number()};
}

inline std::string all_of(const std::vector<std::string>& sentences) {
  return fmt::to_string(fmt::join(sentences, "\n"));
}

inline const Table& table_in(const StageResult& result, std::string_view name) {
  return *std::ranges::find(result.tables, name, &Table::name);
}

/// Within twice its interval, which chance exceeds once in a thousand.
inline bool is_near(const Interval& found, double truth) {
  return std::abs(found.value - truth) <= 2 * found.half_width();
}

inline double atom_steps_of(const StageResult& result) {
  return result.summary.at("atom_steps").number();
}

}  // namespace zmelt::test
