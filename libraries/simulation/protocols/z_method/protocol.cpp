#include "z_method/protocol.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "bytes/bytes.hpp"
#include "protocols/step_chunks.hpp"
#include "z_method/detection.hpp"

namespace zmelt::z_method {
namespace {

constexpr std::size_t fewest_samples = 40;
constexpr double most_samples = 1e7;
/// The first runs at each temperature keep a thinned trace, for figures.
constexpr std::int64_t runs_with_traces = 2;
constexpr std::size_t most_trace_points = 600;

/// Adding zero turns −0, which the store does not keep, into 0.
double rounded(double value, double per_unit) {
  return std::round(value * per_unit) / per_unit + 0.0;
}

/// A checkpoint is the step, the samples so far, and the simulation's own state.
void save(std::int64_t step, const order::MeltWatch& watch, const Simulation& run,
          RunControl& control) {
  if (const std::string state = run.save(); !state.empty()) {
    control.save(bytes::encode(step, watch.save(), state));
  }
}

}  // namespace

std::vector<Setting> protocol_settings() {
  return {setting::number("window_ps", "How long a run waits for the melt.").in("ps").above(0),
          setting::plugin("detector", "What times the melt.", Detector::kind).by_default("step"),
          setting::boolean("stop_after_melting", "End a run once its liquid has settled.")
              .by_default(true),
          setting::number("settle_ps", "How long the liquid is watched before a run may stop.")
              .in("ps")
              .above(0)
              .by_default(2),
          setting::number("sample_interval_ps", "The time between samples, rounded to whole steps.")
              .in("ps")
              .above(0)
              .by_default(0.02),
          setting::boolean("skip_failed_runs",
                           "Go on without runs that fail. A temperature at which enough fail to "
                           "bias it is left out whole.")
              .by_default(false)
              .advisory()};
}

Protocol::Protocol(const Settings& settings, const StageSetup& setup,
                   std::optional<double> planned_runs)
    : settings_(settings),
      system_(setup.system),
      detector_(settings.create<Detector>("detector")),
      seed_(setup.seed),
      planned_runs_(planned_runs),
      window_ps_(settings.number("window_ps")),
      stop_after_melting_(settings.boolean("stop_after_melting")),
      skip_failed_runs_(settings.boolean("skip_failed_runs")) {
  const double timestep_ps = system_->timestep_ps();
  const double steps =
      std::max(1.0, std::round(settings.number("sample_interval_ps") / timestep_ps));
  interval_ps_ = steps * timestep_ps;
  const auto in_samples = [&](const char* key, double fewest) {
    const double samples = std::ceil(settings.number(key) / interval_ps_ - 1e-9);
    if (samples < fewest || samples > most_samples) {
      settings.fail(key, fmt::format("that is {:g} samples of {:g} ps, and it must be from {} to "
                                     "{:.0f}; change it or \"sample_interval_ps\"",
                                     samples, interval_ps_, fewest, most_samples));
    }
    return static_cast<std::size_t>(samples);
  };
  window_ = in_samples("window_ps", fewest_samples);
  settling_ = in_samples("settle_ps", 16);
  longest_ = window_ + std::max(window_ / 2, 5 * settling_);
  if (steps * static_cast<double>(longest_) > 1e15) {
    settings.fail("window_ps", "a run would pass the limit of 10^15 steps");
  }
  steps_per_sample_ = static_cast<std::int64_t>(steps);
}

Value Protocol::protocol() const {
  Value decisive;
  for (const Setting& setting : protocol_settings()) {
    decisive[setting.name] = settings_.value().at(setting.name);
  }
  return decisive;
}

double Protocol::bytes_per_run() const {
  return system_->bytes_per_run() + 3.0 * sizeof(Sample) * static_cast<double>(longest_);
}

double Protocol::longest_ps() const { return static_cast<double>(longest_) * interval_ps_; }

double Protocol::tail_ps() const {
  return stop_after_melting_ ? static_cast<double>(settling_) * interval_ps_ : window_ps_;
}

Cost Protocol::time_one_run(double initial_temperature_K) const {
  using Clock = std::chrono::steady_clock;
  const std::unique_ptr<Simulation> run = system_->start(initial_temperature_K, seed_, 0);
  const Clock::time_point start = Clock::now();
  std::int64_t steps = 0;
  double elapsed_s = 0;
  while (elapsed_s < 0.3 && steps < steps_per_sample_ * static_cast<std::int64_t>(window_)) {
    run->advance(1);
    if (++steps % steps_per_sample_ == 0) {
      run->sample();
    }
    elapsed_s = std::chrono::duration<double>(Clock::now() - start).count();
  }
  const double s_per_ps = elapsed_s / (static_cast<double>(steps) * system_->timestep_ps());
  return {s_per_ps * std::min(tail_ps(), window_ps_), s_per_ps * window_ps_};
}

bool Protocol::finished(const order::MeltWatch& watch) const {
  const std::size_t intervals = watch.samples().size() - 1;
  if (watch.settled()) {
    return intervals >= (stop_after_melting_ ? fewest_samples : window_);
  }
  // A melt that starts just before the window ends takes a moment to show in the order, and is
  // then followed until it is settled.
  return intervals >= window_ + settling_ / 4 &&
         (watch.transformed() || !watch.unsteady() || intervals >= longest_);
}

RunRecord Protocol::simulate(const RunKey& key, RunControl& control) const {
  std::int64_t step = 0;
  try {
    return follow(key, step, control);
  } catch (const Interrupted&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    if (!skip_failed_runs_) {
      throw Error(
          fmt::format("{} (To go on without such runs, set \"skip_failed_runs\".)", error.what()));
    }
    return {.run = {key.initial_temperature_K, key.index}, .steps = step, .failure = error.what()};
  }
}

RunRecord Protocol::follow(const RunKey& key, std::int64_t& step, RunControl& control) const {
  const std::unique_ptr<Simulation> run =
      system_->start(key.initial_temperature_K, seed_, static_cast<std::uint64_t>(key.index));
  order::MeltWatch watch(system_->atoms(), settling_);
  const auto take_sample = [&] {
    control.observe(*run, static_cast<double>(watch.samples().size()) * interval_ps_);
    watch.add(run->sample(), run->sample_sublattices());
  };
  if (!control.checkpoint().empty()) {
    std::string samples;
    std::string state;
    bytes::decode_into(control.checkpoint(), step, samples, state);
    watch.restore(samples);
    run->restore(state);
  } else {
    take_sample();
  }
  if (std::isnan(watch.samples().at(0).order)) {
    settings_.fail("", "the starting cell has no Bragg peaks, so no melt could be seen in it");
  }
  // A detector that skips a long ring-down can find a quick melt's trace too short. The run then
  // goes on, and is offered again after each settling time, up to the end of its window.
  std::int64_t first_verdict = 0;
  protocols::StepChunks chunks;
  while (true) {
    if (finished(watch) && step >= first_verdict) {
      try {
        RunRecord record = judge(key, watch);
        record.steps = step;
        return record;
      } catch (const Error&) {
        if (watch.samples().size() > window_) {
          throw;
        }
        first_verdict = step + static_cast<std::int64_t>(settling_) * steps_per_sample_;
      }
    }
    // A checkpoint does not hold `first_verdict`, so none is saved once that is set.
    if (control.poll() && first_verdict == 0) {
      save(step, watch, *run, control);
    }
    step += chunks.advance(*run, steps_per_sample_ - step % steps_per_sample_);
    if (step % steps_per_sample_ == 0) {
      take_sample();
    }
  }
}

RunRecord Protocol::judge(const RunKey& key, const order::MeltWatch& watch) const {
  const std::vector<Sample>& samples = watch.samples();
  const Detection found = detect_melt(*detector_, watch, interval_ps_, window_ps_);
  RunRecord record;
  record.run = {key.initial_temperature_K,
                key.index,
                found.melted,
                rounded(found.waiting_time_ps, 1e9),
                window_ps_,
                rounded(found.solid_temperature_K, 1e4),
                rounded(found.liquid_temperature_K, 1e4),
                rounded(samples[0].total_energy_eV, 1e6),
                rounded(found.solid_pressure_GPa, 1e6),
                rounded(found.liquid_pressure_GPa, 1e6)};
  record.refroze = found.melted && watch.refroze();
  record.transformed = watch.transformed();
  record.molten_sublattices = fmt::format("{}", fmt::join(watch.molten_sublattices(), " "));
  if (key.index < runs_with_traces) {
    const std::size_t thinning = 1 + samples.size() / most_trace_points;
    record.trace_interval_ps = static_cast<double>(thinning) * interval_ps_;
    for (std::size_t i = 0; i < samples.size(); i += thinning) {
      record.trace_K.push_back(static_cast<float>(samples[i].temperature_K));
    }
  }
  return record;
}

}  // namespace zmelt::z_method
