#include "switching/ramp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/portable_state.hpp"
#include "protocols/record.hpp"
#include "protocols/resting.hpp"
#include "protocols/scales.hpp"

namespace zmelt::switching {
namespace {

/// At this pace, a crystal flows at about so many times T_m.
constexpr double superheating = 1.45;
constexpr int most_heating_steps = 60;
/// The median squared displacement of a crystal shortly before it melts, in squared spacings.
constexpr double hot_crystal_shift = 0.025;

protocols::RestingCrystal resting_crystal(const RampTask& task, const protocols::Material& material,
                                          RunControl& control) {
  const protocols::UnitCell& unit = material.unit;
  const auto simulation =
      material.system->coupling()->start_coupled(unit.repeated(task.repeats, unit.edges_A), 0, 0);
  return protocols::rest_at(task.pressure_GPa, unit, task.repeats, [&](const Snapshot& cell) {
    control.poll();
    return simulation->evaluate_cell(atoms::state_of(cell));
  });
}

}  // namespace

double RampResult::guess_at_melting_K() const { return temperatures_K.back() / superheating; }

RampResult RampTask::run(const protocols::Material& material, RunControl& control) const {
  const protocols::UnitCell& unit = material.unit;
  const auto [edges_A, bulk_modulus_GPa] = resting_crystal(*this, material, control);
  const double rough_K =
      protocols::rough_melting_temperature_K(bulk_modulus_GPa, unit.volume_per_atom_A3(edges_A));
  protocols::CellRun run(material, {pressure_GPa, rough_K, edges_A, repeats},
                         protocols::value_of(*this), 3, control);
  Result result;
  result.bulk_modulus_GPa = bulk_modulus_GPa;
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
