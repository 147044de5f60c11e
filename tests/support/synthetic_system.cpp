// Stands in for molecular dynamics: a noisy step at a waiting time drawn from a known law.
//
// The solid is at T0/2 and the liquid 900 K lower. With a = ⟨t⟩^(−1/2), the waiting time is gamma
// distributed about a = slope·(T0 − limit), plus an optional bend at low temperature. By default
// the limit is at T0 = 12400 K, so T_LS = 6200 K, T_m = 5300 K and the pressure is 70 GPa.
#include <bit>
#include <chrono>
#include <cmath>
#include <thread>

#include "random/random_stream.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/system.hpp"

using namespace zmelt;

namespace {

/// The rate of melting is in proportion to this.
double atoms_of(const Settings& settings) {
  return settings.has("cells") ? 4 * std::pow(settings.numbers("cells")[0], 3) : 500;
}

class SyntheticRun final : public Simulation {
 public:
  SyntheticRun(const Settings& settings, double initial_K, std::uint64_t seed, std::uint64_t index)
      : atoms_(atoms_of(settings)),
        initial_K_(initial_K),
        stream_(std::bit_cast<std::uint64_t>(initial_K) * 0x9E3779B97F4A7C15 + index),
        pause_(settings.integer("pause_us")),
        fails_(settings.has("failing_run") &&
               static_cast<std::uint64_t>(settings.integer("failing_run")) == index &&
               initial_K >= settings.number("failing_from_K")) {
    const double above_K = initial_K - settings.number("limit_K");
    // Below the knee a power law takes over, as in the paper's law, and is flat at its foot. By
    // default it is the parabola that just touches zero.
    const double knee_K = settings.number("knee_K");
    double rise_K = std::max(above_K, 0.0);
    if (knee_K > 0 && above_K < knee_K) {
      const double power = settings.number("power");
      const double width_K = knee_K + (settings.has("foot_K") ? settings.number("foot_K") : knee_K);
      const double place = 1 - (knee_K - above_K) / width_K;
      rise_K =
          place > 0 ? std::max(knee_K - width_K * (1 - std::pow(place, power)) / power, 0.0) : 0;
    }
    // Or the corner is rounded off, and a falls exponentially below it.
    if (const double rounding_K = settings.number("rounding_K"); rounding_K > 0) {
      rise_K = std::max(above_K, 0.0) +
               rounding_K * std::log1p(std::exp(-std::abs(above_K) / rounding_K));
    }
    const double shape = settings.number("shape");
    numerics::RandomStream random(seed, stream_);
    waiting_ps_ = random.gamma(shape) / shape / std::pow(settings.number("slope") * rise_K, 2);
    waiting_ps_ *= 500 / atoms_;
    stream_ = random();
  }

  void advance(std::int64_t steps) override {
    if (fails_) {
      throw Error("this run was told to fail");
    }
    step_ += steps;
    std::this_thread::sleep_for(pause_ * steps);
  }

  Sample sample() override {
    const double time_ps = timestep_ps * static_cast<double>(step_);
    const bool liquid = time_ps > waiting_ps_ && step_ > 0;
    double temperature_K = initial_K_ / 2 - (liquid ? 900 : 0) + 150 * noise();
    // The ring-down.
    temperature_K = step_ == 0 ? initial_K_ : step_ == 1 ? 0.3 * initial_K_ : temperature_K;
    return {temperature_K,
            0,
            320 + 0.065 * initial_K_,
            (liquid ? 70 : 66) + 0.003 * (initial_K_ - 12400) + 0.5 * noise(),
            liquid ? 2 / atoms_ : 0.4,
            liquid ? time_ps - waiting_ps_ : 0};
  }

  Snapshot snapshot() override { return {}; }
  std::string save() const override { return std::to_string(step_); }
  void restore(std::string_view state) override { step_ = std::stoll(std::string(state)); }

  static constexpr double timestep_ps = 0.02;

 private:
  /// Of unit variance, and a function of the run and the step alone (SplitMix64's mixer).
  double noise() const {
    std::uint64_t bits = stream_ + static_cast<std::uint64_t>(step_) * 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return (static_cast<double>(bits >> 11) * 0x1p-53 - 0.5) * std::sqrt(12.0);
  }

  double atoms_;
  double initial_K_;
  std::uint64_t stream_;
  std::chrono::microseconds pause_;
  bool fails_;
  double waiting_ps_ = 0;
  std::int64_t step_ = 0;
};

class Synthetic final : public System {
 public:
  explicit Synthetic(Settings settings) : settings_(std::move(settings)) {
    if (settings_.has("file")) {
      settings_.file("file");
    }
  }

  std::size_t atoms() const override { return static_cast<std::size_t>(atoms_of(settings_)); }
  double timestep_ps() const override { return SyntheticRun::timestep_ps; }
  double bytes_per_run() const override { return settings_.number("bytes_per_run"); }
  double temperature_scale_K() const override { return 9000; }
  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    return std::make_unique<SyntheticRun>(settings_, initial_temperature_K, seed, index);
  }

 private:
  Settings settings_;
};

/// Stands for a built-in integrator that has gained a setting.
class LaterIntegrator final : public Integrator {
 public:
  explicit LaterIntegrator(const Settings& settings)
      : inner_(settings.create<Integrator>("inner")) {}

  double timestep_ps() const override { return inner_->timestep_ps(); }
  std::size_t history_arrays() const override { return inner_->history_arrays(); }
  void before_forces(const Motion& motion) const override { inner_->before_forces(motion); }
  void after_forces(const Motion& motion) const override { inner_->after_forces(motion); }

 private:
  std::shared_ptr<Integrator> inner_;
};

}  // namespace

ZMELT_PLUGIN(registry) {
  registry.add<LaterIntegrator>(
      "later", "Beeman's integrator with more settings.",
      {timestep_setting(),
       setting::plugin("inner", "What does the work.", Integrator::kind)
           .by_default(Value::Object{{"plugin", "beeman"}, {"timestep_fs", 0.5}}),
       setting::list(
           setting::group("notes", "Remarks.", {setting::text("text", "One.").advisory()}))
           .by_default(Value::Object{{"text", ""}})});
  registry.add<Synthetic>(
      "synthetic", "A step at a random time, in place of dynamics.",
      {setting::number("limit_K", "The T0 at which the straight line reaches zero.")
           .by_default(12400),
       setting::number("slope", "Of a against T0.").by_default(7.5e-4),
       setting::number("knee_K", "How far above the limit the bend starts.").by_default(0),
       setting::number("foot_K", "How far below the limit the bend ends.").optional(),
       setting::number("power", "Of the bend.").by_default(2),
       setting::number("rounding_K", "The width of a bend that has no knee.").by_default(0),
       setting::number("shape", "Of the gamma distribution.").by_default(2).formerly(1),
       setting::integer("pause_us", "Sleep this long at each step.").by_default(0),
       setting::integer("failing_run", "The index of runs that throw.").optional(),
       setting::number("failing_from_K", "The lowest T0 at which they do.").by_default(0),
       setting::number("bytes_per_run", "The memory to claim.").by_default(1000),
       setting::list(setting::integer("cells", "Of four atoms each.")).optional(),
       setting::text("file", "A file to depend on.").optional()});
}
