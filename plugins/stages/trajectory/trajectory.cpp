// One run: whether it melts, its trace, its last frame and a movie.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "figure.hpp"
#include "protocols/step_chunks.hpp"
#include "recording.hpp"
#include "z_method/detection.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::trajectory {
namespace {

constexpr std::int64_t most_thermo_rows = 10000000;
constexpr double most_watched_samples = 1e6;
/// Each takes about 40 bytes, and the movie is held in memory.
constexpr double most_movie_atoms = 2e7;

class Trajectory final : public Stage {
 public:
  explicit Trajectory(const Settings& settings)
      : settings_(settings),
        detector_(settings.create<Detector>("detector")),
        steps_(settings.integer("steps")),
        interval_(settings.has("sample_interval_steps")
                      ? settings.integer("sample_interval_steps")
                      : std::clamp<std::int64_t>(steps_ / 1000, 1, 40)),
        has_movie_(settings.has("frame_interval_steps")),
        frame_interval_(has_movie_ ? settings.integer("frame_interval_steps") : interval_) {
    if (steps_ / interval_ > most_thermo_rows) {
      settings.fail("sample_interval_steps",
                    fmt::format("thermo.csv would pass the limit of {} rows; sample less often",
                                most_thermo_rows));
    }
  }

  void prepare(const StageSetup& setup) override {
    const std::int64_t frames = steps_ / frame_interval_ + 1;
    if (const std::size_t atoms = setup.system->atoms();
        has_movie_ && static_cast<double>(frames) * static_cast<double>(atoms) > most_movie_atoms) {
      settings_.fail("frame_interval_steps",
                     fmt::format("{} frames of {} atoms pass the movie's limit of {:.0f} atoms in "
                                 "all; take frames less often",
                                 frames, atoms, most_movie_atoms));
    }
  }

  StageResult run(StageContext& context) override {
    const System& system = *context.setup().system;
    const std::unique_ptr<Simulation> run =
        system.start(settings_.number("initial_temperature_K"), context.setup().seed,
                     static_cast<std::uint64_t>(settings_.integer("run")));
    Recording recording(*run, system.timestep_ps());
    const double watch_steps =
        std::max({std::round(settings_.number("watch_interval_ps") / system.timestep_ps()),
                  std::ceil(static_cast<double>(steps_) / most_watched_samples), 1.0});
    const double interval_ps = watch_steps * system.timestep_ps();
    // The watch looks for flow over a quarter of the settling time.
    const double settling = std::ceil(settings_.number("settle_ps") / interval_ps - 1e-9);
    order::MeltWatch watch(system.atoms(),
                           static_cast<std::size_t>(std::clamp(settling, 4.0, 1e9)));
    const auto started = std::chrono::steady_clock::now();
    follow(*run, recording, watch, std::llround(watch_steps), context);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;

    StageResult result;
    const Sample last = run->sample();
    const double first_eV = watch.samples().front().total_energy_eV;
    result.summary = Value::Object{{"atoms", system.atoms()},
                                   {"steps", steps_},
                                   {"initial_total_energy_eV", first_eV},
                                   {"final_total_energy_eV", last.total_energy_eV},
                                   {"final_temperature_K", last.temperature_K},
                                   {"elapsed_s", elapsed.count()}};
    const Verdict verdict = judge(watch, interval_ps);
    result.summary["melted"] = verdict.melted;
    result.summary["waiting_time_ps"] = verdict.waiting_time_ps;
    result.findings = {
        verdict.sentence,
        fmt::format("After {} steps, {} atoms are at {:.0f} K and {:.3f} GPa. The total energy "
                    "went from {:.8g} to {:.8g} eV.",
                    steps_, system.atoms(), last.temperature_K, last.pressure_GPa, first_eV,
                    last.total_energy_eV)};
    result.figures.push_back(
        thermo_figure(recording.thermo(), verdict.waiting_time_ps, context.setup().name));
    result.files.push_back({"final.xyz", final_frame(run->snapshot(), last.potential_energy_eV)});
    if (has_movie_) {
      result.files.push_back({"movie.xyz", std::move(recording.movie())});
    }
    result.tables.push_back(std::move(recording.thermo()));
    return result;
  }

 private:
  struct Verdict {
    std::string sentence;
    /// Null if that is not known.
    Value melted = {};
    double waiting_time_ps = missing;
  };

  void follow(Simulation& run, Recording& recording, order::MeltWatch& watch,
              std::int64_t watch_interval, StageContext& context) const {
    protocols::StepChunks chunks;
    const std::int64_t defect_interval = settings_.integer("defect_interval_steps");
    std::int64_t next_count = 0;
    for (std::int64_t step = 0;;) {
      if (step % watch_interval == 0) {
        watch.add(run.sample(), run.sample_sublattices());
      }
      if (step % interval_ == 0 || step == steps_) {
        recording.add_row(step, step >= next_count || step == steps_);
        next_count = step >= next_count ? step + defect_interval : next_count;
      }
      if (has_movie_ && step % frame_interval_ == 0) {
        recording.add_frame(step);
      }
      context.progress(static_cast<double>(step), static_cast<double>(steps_));
      if (step == steps_) {
        return;
      }
      step += chunks.advance(
          run, std::min({interval_ - step % interval_, watch_interval - step % watch_interval,
                         frame_interval_ - step % frame_interval_, steps_ - step}));
    }
  }

  Verdict judge(const order::MeltWatch& watch, double interval_ps) const {
    if (std::isnan(watch.samples().front().order)) {
      return {"The starting cell has no Bragg peaks, so no melt or vacancy can be seen in it."};
    }
    if (watch.transformed()) {
      return {"The lattice lost its order, but its atoms did not flow: it became another solid.",
              false};
    }
    if (!watch.liquid()) {
      return watch.unsteady()
                 ? Verdict{"The order was low or falling at the end, so a melt may be under way."}
                 : Verdict{"The crystal did not melt.", false};
    }
    const double window_ps = static_cast<double>(watch.samples().size() - 1) * interval_ps;
    try {
      const Detection found = z_method::detect_melt(*detector_, watch, interval_ps, window_ps);
      if (found.melted) {
        return {fmt::format("The crystal melted after {:.4g} ps, into a liquid at {:.0f} K{}.",
                            found.waiting_time_ps, found.liquid_temperature_K,
                            watch.refroze() ? " that froze again" : ""),
                true, found.waiting_time_ps};
      }
      return {"The crystal melted, but the detector finds no time for that.", true};
    } catch (const Error& error) {
      return {fmt::format("The crystal melted, but that cannot be timed: {}.", error.what()), true};
    }
  }

  Settings settings_;
  std::shared_ptr<const Detector> detector_;
  std::int64_t steps_;
  std::int64_t interval_;
  bool has_movie_;
  std::int64_t frame_interval_;
};

}  // namespace
}  // namespace zmelt::trajectory

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry
      .add<trajectory::Trajectory>(
          "trajectory", "One run: whether it melts, its trace and vacancies, and a movie.",
          {setting::integer("steps", "How many steps to take.").at_least(0).at_most(1e12),
           setting::number("initial_temperature_K", "The temperature of the starting velocities.")
               .in("K")
               .at_least(0)
               .by_default(0),
           setting::integer("run", "Repeats the ensemble's run of this index and temperature.")
               .at_least(0)
               .by_default(0),
           setting::integer("sample_interval_steps",
                            "Steps between rows of thermo.csv. By default a thousandth of the "
                            "run, from 1 to 40.")
               .at_least(1)
               .optional(),
           setting::integer("frame_interval_steps", "Steps between the frames of movie.xyz.")
               .at_least(1)
               .optional(),
           setting::integer("defect_interval_steps",
                            "The fewest steps between rows that count vacancies and liquid atoms. "
                            "A count costs as much as tens of steps of a pair potential.")
               .at_least(1)
               .at_most(1e12)
               .by_default(40),
           setting::number("watch_interval_ps", "The time between the samples that show the melt.")
               .in("ps")
               .above(0)
               .at_most(1e6)
               .by_default(0.02),
           setting::plugin("detector", "What times the melt.", Detector::kind).by_default("step"),
           setting::number("settle_ps", "A liquid must last half of this to count.")
               .in("ps")
               .above(0)
               .by_default(2)})
      .needs_system = true;
}
