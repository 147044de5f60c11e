#include "protocols/one_phase.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/box.hpp"
#include "protocols/extended_xyz.hpp"
#include "protocols/melting.hpp"
#include "protocols/record.hpp"

namespace zmelt::protocols {
namespace {

constexpr double settling_duration = 12;
constexpr double longest_block = 16;
/// A crystal may start far too dense.
constexpr double largest_growth = 3;
constexpr double comparing_duration = 16;

/// False if the cell boils.
bool prepare(Phase phase, CellRun& run) {
  const bool is_crystal = phase == Phase::crystal;
  if (!is_crystal) {
    melt_beyond(0, run);
  }
  // Nothing would hold the shape of a liquid's box.
  run.thermalise(run.plan().temperature_K, {is_crystal, is_crystal, true});
  return run.follow(settling_duration).has_value();
}

bool measure_blocks(double duration, CellRun& run, OnePhaseResult& result) {
  const CellPlan& plan = run.plan();
  const double count = run.unit().atoms(plan.repeats);
  const double blocks = std::ceil(duration / longest_block);
  for (int block = 0; block < blocks; ++block) {
    const std::optional<CoupledSample> average = run.follow(duration / blocks);
    if (!average) {
      return false;
    }
    const double volume_A3 = atoms::Box(average->box_A).volume_A3() / count;
    result.volumes_A3.push_back(volume_A3);
    result.enthalpies_eV.push_back(average->energy_eV / count +
                                   plan.pressure_GPa / GPa_per_eV_per_A3 * volume_A3);
    result.share_beyond_table += average->share_beyond_table / blocks;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      result.edges_A[axis] += average->box_A[axis] / plan.repeats[axis] / blocks;
    }
  }
  return true;
}

Phase judge(CellRun& run, OnePhaseResult& result) {
  const CrystalOrder order = measure_order(run);
  result.sublattice = order.sublattice;
  result.order = order.order;
  result.kept_order = order.kept_share;
  // Another crystal may keep some of the reflections, or keep all in a box of another shape.
  const bool is_same = order.is_kept && run.unit().has_shape_of(result.edges_A);
  const std::size_t sublattices = run.unit().sublattices.size();
  if (is_same && sublattices == 1) {
    return Phase::crystal;
  }
  const FlowTest flow(run);
  if (!run.follow(flow_duration)) {
    return Phase::gas;
  }
  std::vector<int> flowing = flow.flowing_sublattices();
  if (flowing.size() == sublattices) {
    return Phase::liquid;
  }
  result.molten_sublattices = std::move(flowing);
  return is_same ? Phase::crystal : Phase::other_solid;
}

double mean_of(const std::vector<double>& blocks) {
  return std::reduce(blocks.begin(), blocks.end()) / static_cast<double>(blocks.size());
}

}  // namespace

double OnePhaseResult::volume_A3() const { return mean_of(volumes_A3); }
double OnePhaseResult::enthalpy_eV() const { return mean_of(enthalpies_eV); }

double OnePhaseTask::longest_duration() const {
  return longest_melting + 1 + settling_duration + duration + flow_duration;
}

OnePhaseResult OnePhaseTask::run(const Material& material, RunControl& control) const {
  CellRun run(material, cell, value_of(*this), largest_growth, control);
  Result result;
  result.end = prepare(start, run) && measure_blocks(duration, run, result) ? judge(run, result)
                                                                            : Phase::gas;
  if (result.end == Phase::other_solid) {
    result.cell_xyz =
        run.measure([&](const Snapshot& now) { return extended_xyz(now, cell.pressure_GPa); });
  }
  result.steps = run.steps();
  return result;
}

double KineticTemperatureTask::longest_duration() const {
  return longest_melting + 1 + settling_duration + comparing_duration;
}

// The two temperatures are half a step apart. Sampled at every step, the noise of that cancels.
KineticTemperatureResult KineticTemperatureTask::run(const Material& material,
                                                     RunControl& control) const {
  CellRun run(material, cell, value_of(*this), largest_growth, control);
  Result result;
  result.end = prepare(start, run) ? Phase::liquid : Phase::gas;
  run.impose(missing, fixed_box);
  const double steps =
      comparing_duration * material.thermal_time_ps(cell) / material.system->timestep_ps();
  double plain_K = 0;
  double unbiased_K = 0;
  for (int step = 1; step <= std::min(steps, 1000.0); ++step) {
    const CoupledSample now = run.observe_after(1, &CoupledSimulation::sample);
    plain_K += now.kinetic_temperature_K;
    unbiased_K += now.temperature_K;
  }
  result.ratio = plain_K / unbiased_K;
  result.steps = run.steps();
  return result;
}

}  // namespace zmelt::protocols
