// The stage "coexistence", with a script in place of its simulations. The script is a material
// whose melting point is known, and whose two-phase cells follow a Langevin equation.
#pragma once

#include <cmath>
#include <functional>

#include "random/random_stream.hpp"
#include "support/argon.hpp"
#include "support/support.hpp"
#include "two_phase/protocol.hpp"
#include "zmelt/interval.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::test {

/// The defaults are near copper's. Times are in thermal times.
struct Script {
  double melting_K = 1300;
  /// The first guess over T_m.
  double guess_ratio = 1.02;
  /// The standard deviations of the cell's temperature and of one reading, as shares of T_m.
  double wander = 0.012;
  double reading_noise = 0.005;
  /// The temperature is a sum of two relaxations. The second has this share of the start's distance
  /// from T_m, and of the variance.
  double relaxation = 40;
  double second_relaxation = 40;
  double second_share = 0;
  /// The speed of the interfaces is (T − T_m)·exp(asymmetry·(T − T_m)/T_m).
  double asymmetry = 0;
  /// Cells start this share of T_m hotter than they are told to.
  double start_error = 0;
  /// They give back this share of their offset from the centre at once.
  double recoil = 0;
  /// If not, nothing moves below T_m.
  bool grows = true;
  /// Each replica loses a phase with this chance, and also once it has converted 35% of its cell.
  double chance_of_loss = 0;
  bool short_ones_last = false;
  double latent_heat_eV = 0.124;
  /// How far one block's means scatter.
  double enthalpy_noise_eV = 0.002;
  double volume_noise_A3 = 0.01;
  /// Of a cell that a replica keeps.
  int cell_atoms = 1;

  double enthalpy_eV(bool is_liquid, double temperature_K) const {
    return (is_liquid ? latent_heat_eV : 0) +
           (is_liquid ? 3.9 : 3.5) * boltzmann_eV_per_K * (temperature_K - melting_K);
  }
  double volume_A3(bool is_liquid, double temperature_K) const {
    return (is_liquid ? 13.4 : 12.75) + (is_liquid ? 1.3e-3 : 0.9e-3) * (temperature_K - melting_K);
  }
};

class ScriptedContext final : public StageContext {
 public:
  ScriptedContext(const Script& script, std::uint64_t seed) : script_(script), seed_(seed) {}

  /// In order, with their keys.
  std::vector<std::pair<two_phase::ReplicaTask, std::string>> replicas;
  std::vector<std::string> steps;
  std::vector<std::string> early_warnings;
  /// Later replicas are not answered, as in a partial campaign.
  std::size_t stored_replicas = SIZE_MAX;
  std::function<void()> after_batch = [] {};
  std::vector<const StageResult*> earlier_results;
  std::vector<const StageResult*> input_results;

  /// `settings` is more of the stage's members, each with a comma before it.
  static std::shared_ptr<Stage> stage(const std::string& settings = "") {
    auto made = create<Stage>(R"({"plugin": "coexistence", "pressures_GPa": 0)" + settings + "}");
    made->prepare(shared_setup());
    return made;
  }

  const StageSetup& setup() const override { return shared_setup(); }
  std::vector<const StageResult*> inputs() const override { return input_results; }
  std::vector<const StageResult*> earlier() const override { return earlier_results; }
  const Value& provenance() const override { throw Error("not scripted"); }
  void progress(double /*done*/, double /*total*/) override {}
  void poll() const override {}
  std::vector<RunRecord> simulate(std::span<const RunKey> /*keys*/) override { return {}; }
  void begin_step(const std::string& text) override { steps.push_back(text); }
  void warn_now(const std::string& sentence) override { early_warnings.push_back(sentence); }

  std::vector<TaskResult> compute(std::span<const Value> tasks) override {
    std::vector<TaskResult> results;
    for (const Value& task : tasks) {
      numerics::RandomStream random(seed_, answered_++);
      const std::string& kind = task.at("kind").text();
      Value& result = results.emplace_back().value;
      if (kind == two_phase::ScaleTask::kind) {
        result = 0.9 * script_.melting_K;
      } else if (kind == protocols::OnePhaseTask::kind) {
        result = protocols::value_of(
            one_phase(protocols::from_value<protocols::OnePhaseTask>(task), random));
      } else if (kind == protocols::KineticTemperatureTask::kind) {
        result = protocols::value_of(
            protocols::KineticTemperatureResult{{protocols::Phase::liquid}, 0.997});
      } else if (replicas.size() < stored_replicas) {
        const auto asked = protocols::from_value<two_phase::ReplicaTask>(task);
        replicas.emplace_back(asked,
                              fmt::format("{} {} {}", asked.number, asked.duration, asked.start_K));
        numerics::RandomStream own(seed_, (1U << 20) + static_cast<std::uint64_t>(asked.number));
        result = protocols::value_of(replica(asked, own));
        --answered_;
      }
    }
    after_batch();
    return results;
  }

 private:
  static constexpr double steps_in_thermal_time = 150;

  static const StageSetup& shared_setup() {
    static const StageSetup setup{"point", 1, create<System>(argon_system(3, 6.3, "beeman", 3))};
    return setup;
  }

  protocols::OnePhaseResult one_phase(const protocols::OnePhaseTask& task,
                                      numerics::RandomStream& random) const {
    const double temperature_K = task.cell.temperature_K;
    const bool is_liquid = task.start == protocols::Phase::liquid ||
                           temperature_K > 1.2 * script_.guess_ratio * script_.melting_K;
    protocols::OnePhaseResult result{
        {is_liquid ? protocols::Phase::liquid : protocols::Phase::crystal,
         steps_in_thermal_time * (task.duration + 15)}};
    for (int block = 0; 16 * block < task.duration; ++block) {
      result.enthalpies_eV.push_back(script_.enthalpy_eV(is_liquid, temperature_K) +
                                     script_.enthalpy_noise_eV * random.normal());
      result.volumes_A3.push_back(script_.volume_A3(is_liquid, temperature_K) +
                                  script_.volume_noise_A3 * random.normal());
    }
    result.edges_A = task.cell.edges_A;
    result.order = result.kept_order = std::exp(-0.42 * temperature_K / script_.melting_K);
    return result;
  }

  two_phase::ReplicaResult replica(const two_phase::ReplicaTask& task,
                                   numerics::RandomStream& random) const {
    const Script& s = script_;
    const std::array shares = {1 - s.second_share, s.second_share};
    const std::array times = {s.relaxation, s.second_relaxation};
    const double start = std::lerp(task.start_K, task.cell.temperature_K, s.recoil) / s.melting_K -
                         1 + s.start_error;
    std::array<double, 2> parts = {};
    for (std::size_t i = 0; i < 2; ++i) {
      parts[i] = shares[i] * start + s.wander * std::sqrt(shares[i]) * random.normal();
    }
    const double first = parts[0] + parts[1];
    const double share_per_deviation = 3.5 * boltzmann_eV_per_K * s.melting_K / s.latent_heat_eV;
    const double lost_at =
        random.uniform() < s.chance_of_loss && !(s.short_ones_last && task.duration < 100)
            ? random.uniform() * task.duration
            : HUGE_VAL;
    two_phase::ReplicaResult result{{protocols::Phase::both}, 2.4};
    result.stress_GPa = 0;
    double time = 0;
    for (; time < task.duration && result.end == protocols::Phase::both;
         time += two_phase::block_duration) {
      const double before = parts[0] + parts[1];
      for (std::size_t i = 0; i < 2 && (s.grows || before > 0); ++i) {
        const double kept =
            std::exp(-two_phase::block_duration / times[i] * std::exp(s.asymmetry * before));
        parts[i] =
            kept * parts[i] + s.wander * std::sqrt(shares[i] * (1 - kept * kept)) * random.normal();
      }
      // A mobility that varies needs this drift to keep the canonical distribution.
      for (std::size_t i = 0; i < 2; ++i) {
        parts[i] += s.asymmetry * std::exp(s.asymmetry * before) * shares[i] * s.wander * s.wander *
                    two_phase::block_duration / times[i];
      }
      const double now = parts[0] + parts[1];
      result.temperatures_K.push_back(s.melting_K *
                                      (1 + (before + now) / 2 + s.reading_noise * random.normal()));
      result.crystal_share = task.crystal_share + share_per_deviation * (now - first);
      if (std::abs(result.crystal_share - 0.5) > 0.35 || time > lost_at) {
        result.end =
            result.crystal_share > 0.5 ? protocols::Phase::crystal : protocols::Phase::liquid;
      }
    }
    result.steps = steps_in_thermal_time * (time + 14);
    if (task.keeps_cell && result.end == protocols::Phase::both) {
      result.cell_xyz = fmt::format("{}\nscripted\n", s.cell_atoms);
      for (int atom = 0; atom < s.cell_atoms; ++atom) {
        result.cell_xyz += "Cu 10.0000 10.0000 10.0000 1.000 1\n";
      }
    }
    return result;
  }

  Script script_;
  std::uint64_t seed_;
  std::uint64_t answered_ = 0;
};

inline Interval interval_in(const Value& summary, const char* key) {
  const Value& found = summary.at(key);
  return {found.at("value").number(), found.at("low").number(), found.at("high").number()};
}

}  // namespace zmelt::test
