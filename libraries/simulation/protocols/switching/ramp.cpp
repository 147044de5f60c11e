#include "switching/ramp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "protocols/record.hpp"
#include "protocols/scales.hpp"

namespace zmelt::switching {
namespace {

/// At this pace, a crystal flows at about so many times T_m.
constexpr double superheating = 1.45;
constexpr int most_heating_steps = 60;
/// The median squared displacement of a crystal shortly before it melts, in squared spacings.
constexpr double hot_crystal_shift = 0.025;

struct RestingCrystal {
  /// Of its given edges.
  double scale = 1;
  double bulk_modulus_GPa = 0;
};

/// Scales the crystal in small steps, since a potential may be meaningless far from its minimum.
RestingCrystal rest_at(const RampTask& task, const protocols::Material& material,
                       RunControl& control) {
  const protocols::UnitCell& unit = material.unit;
  const auto simulation =
      material.system->coupling()->start_coupled(unit.repeated(task.repeats, unit.edges_A), 0, 0);
  const auto excess_GPa = [&](double strain) {
    control.poll();
    const Snapshot cell =
        unit.repeated(task.repeats, atoms::scaled(unit.edges_A, std::exp(strain)));
    const std::array<double, 6> tensor =
        simulation->evaluate_cell(atoms::state_of(cell)).pressure_GPa;
    return (tensor[0] + tensor[1] + tensor[2]) / 3 - task.pressure_GPa;
  };
  double before_GPa = excess_GPa(0);
  const double step = before_GPa > 0 ? 0.02 : -0.02;
  for (int steps = 1; steps <= 60; ++steps) {
    const double now_GPa = excess_GPa(steps * step);
    if ((now_GPa > 0) != (before_GPa > 0)) {
      return {std::exp(step * (steps - now_GPa / (now_GPa - before_GPa))),
              (before_GPa - now_GPa) / (3 * step)};
    }
    before_GPa = now_GPa;
  }
  throw Error(
      fmt::format("at rest, the crystal has this pressure at no size from {:.2g} to {:.2g} "
                  "times the given one",
                  std::exp(std::min(60 * step, 0.0)), std::exp(std::max(60 * step, 0.0))));
}

}  // namespace

double RampResult::guess_at_melting_K() const { return temperatures_K.back() / superheating; }

RampResult RampTask::run(const protocols::Material& material, RunControl& control) const {
  const protocols::UnitCell& unit = material.unit;
  const RestingCrystal resting = rest_at(*this, material, control);
  const Vector3 edges_A = atoms::scaled(unit.edges_A, resting.scale);
  const double rough_K = protocols::rough_melting_temperature_K(resting.bulk_modulus_GPa,
                                                                unit.volume_per_atom_A3(edges_A));
  protocols::CellRun run(material, {pressure_GPa, rough_K, edges_A, repeats},
                         protocols::value_of(*this), 3, control);
  Result result;
  result.bulk_modulus_GPa = resting.bulk_modulus_GPa;
  double temperature_K = rough_K / 2;
  // A change to another crystal moves atoms too, but only once. So a liquid must show twice.
  for (int step = 0, steps_in_flow = 0; steps_in_flow < 2; ++step) {
    if (step == most_heating_steps) {
      throw Error(fmt::format("the crystal does not melt, even at {:.3g} K", temperature_K));
    }
    const protocols::FlowTest flow(run);
    run.thermalise(temperature_K, {true, true, true});
    const std::optional<CoupledSample> mean = run.follow(1);
    if (result.temperatures_K.empty() || result.temperatures_K.back() != temperature_K) {
      result.temperatures_K.push_back(temperature_K);
      result.volumes_A3.push_back(unit.volume_per_atom_A3(edges_A));
    }
    result.end = mean ? protocols::Phase::liquid : protocols::Phase::gas;
    if (!mean) {
      break;
    }
    result.volumes_A3.back() = atoms::Box(mean->box_A).volume_A3() / unit.atoms(repeats);
    result.share_beyond_table = mean->share_beyond_table;
    const double shift = flow.least_median_shift();
    steps_in_flow = shift > protocols::least_liquid_shift ? steps_in_flow + 1 : 0;
    if (steps_in_flow == 0) {
      temperature_K *= std::clamp(hot_crystal_shift / shift, 1.08, 1.25);
    }
  }
  result.steps = run.steps();
  return result;
}

}  // namespace zmelt::switching
