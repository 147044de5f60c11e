// One run, with its thermodynamic trace and its last frame.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>

#include "protocols/step_chunks.hpp"
#include "zmelt/stage.hpp"
#include "zmelt/system.hpp"

namespace zmelt {
namespace {

constexpr std::int64_t most_thermo_rows = 10000000;

std::string extended_xyz(const Snapshot& frame, double energy_eV) {
  std::string text = fmt::format(
      "{}\nLattice=\"{} 0 0 0 {} 0 0 0 {}\" Properties=species:S:1:pos:R:3:forces:R:3 energy={} "
      "pbc=\"T T T\"\n",
      frame.positions_A.size(), frame.box_A[0], frame.box_A[1], frame.box_A[2], energy_eV);
  for (std::size_t atom = 0; atom < frame.positions_A.size(); ++atom) {
    text +=
        fmt::format("{} {} {}\n", frame.element_of(atom), fmt::join(frame.positions_A[atom], " "),
                    fmt::join(frame.forces_eV_per_A[atom], " "));
  }
  return text;
}

class Trajectory final : public Stage {
 public:
  explicit Trajectory(const Settings& settings)
      : steps_(settings.integer("steps")),
        initial_temperature_K_(settings.number("initial_temperature_K")),
        index_(static_cast<std::uint64_t>(settings.integer("run"))),
        interval_(settings.has("sample_interval_steps")
                      ? settings.integer("sample_interval_steps")
                      : std::clamp<std::int64_t>(steps_ / 1000, 1, 40)) {
    if (steps_ / interval_ > most_thermo_rows) {
      settings.fail("sample_interval_steps",
                    fmt::format("thermo.csv would pass the limit of {} rows; sample less often",
                                most_thermo_rows));
    }
  }

  StageResult run(StageContext& context) override {
    const System& system = *context.setup().system;
    const std::unique_ptr<Simulation> simulation =
        system.start(initial_temperature_K_, context.setup().seed, index_);
    std::vector<std::string> columns = {
        "step",         "time_ps", "temperature_K", "potential_energy_eV", "total_energy_eV",
        "pressure_GPa", "order"};
    for (const SublatticeSample& each : simulation->sample_sublattices()) {
      columns.insert(columns.end(), {"order_" + each.element, "displacement_" + each.element});
    }
    Table thermo("thermo", columns);
    protocols::StepChunks chunks;
    const auto started = std::chrono::steady_clock::now();
    Sample sample;
    for (std::int64_t step = 0;;) {
      if (step % interval_ == 0 || step == steps_) {
        sample = simulation->sample();
        std::vector<Value> row = {step,
                                  static_cast<double>(step) * system.timestep_ps(),
                                  sample.temperature_K,
                                  sample.potential_energy_eV,
                                  sample.total_energy_eV,
                                  sample.pressure_GPa,
                                  sample.order};
        for (const SublatticeSample& each : simulation->sample_sublattices()) {
          row.insert(row.end(), {each.order, each.displacement});
        }
        thermo.add_row(row);
      }
      context.progress(static_cast<double>(step), static_cast<double>(steps_));
      if (step == steps_) {
        break;
      }
      step += chunks.advance(*simulation, std::min(interval_ - step % interval_, steps_ - step));
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;

    StageResult result;
    const double first_eV = thermo.column("total_energy_eV").numbers.front();
    result.summary = Value::Object{{"atoms", system.atoms()},
                                   {"steps", steps_},
                                   {"initial_total_energy_eV", first_eV},
                                   {"final_total_energy_eV", sample.total_energy_eV},
                                   {"final_temperature_K", sample.temperature_K},
                                   {"elapsed_s", elapsed.count()}};
    result.findings.push_back(fmt::format(
        "After {} steps, {} atoms are at {:.0f} K and {:.3f} GPa. The total energy went from "
        "{:.8g} to {:.8g} eV.",
        steps_, system.atoms(), sample.temperature_K, sample.pressure_GPa, first_eV,
        sample.total_energy_eV));
    result.files.push_back(
        {"final.xyz", extended_xyz(simulation->snapshot(), sample.potential_energy_eV)});
    result.tables.push_back(std::move(thermo));
    return result;
  }

 private:
  std::int64_t steps_;
  double initial_temperature_K_;
  std::uint64_t index_;
  std::int64_t interval_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry
      .add<Trajectory>(
          "trajectory", "One run: its thermodynamic trace, and its last positions and forces.",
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
               .optional()})
      .needs_system = true;
}
