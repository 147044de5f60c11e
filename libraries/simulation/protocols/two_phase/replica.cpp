#include "two_phase/replica.hpp"

#include <algorithm>
#include <cmath>

#include "protocols/extended_xyz.hpp"
#include "protocols/melting.hpp"
#include "protocols/record.hpp"

namespace zmelt::two_phase {
namespace {

using protocols::CellRun;
using protocols::flow_duration;
using protocols::FlowTest;
using protocols::free_along_z;
using protocols::Phase;

/// Both before and after the phases are balanced.
constexpr double joining_duration = 4;
constexpr int balancing_steps = 12;
/// The crystal grows by about this share of the cell while its melt cools.
constexpr double early_growth = 0.12;
/// In a thinner share of the cell, the two interfaces feel each other.
constexpr double least_phase_share = 0.15;
/// The cell starts at the right size, but a salt may grow by a third as it melts.
constexpr double largest_volume_ratio = 1.5;

std::vector<double> relative(std::vector<double> orders, const ReplicaTask& task) {
  std::ranges::for_each(orders, [&](double& order) { order /= task.crystal_order; });
  return orders;
}

double crystal_share(const ReplicaTask& task, CellRun& run) {
  const std::vector<double> profile = relative(protocols::order_along_z(run), task);
  double sum = 0;
  for (const double order : profile) {
    sum += std::clamp((order - 0.2) / 0.4, 0.0, 1.0);
  }
  return sum / static_cast<double>(profile.size());
}

/// Melts a part of the cell, and warms or cools it until the crystal has its share. Only then does
/// it go to the starting temperature, at which a quick crystal would soon fill or leave the cell.
void prepare(const ReplicaTask& task, CellRun& run) {
  const double temperature_K = task.cell.temperature_K;
  protocols::melt_beyond(task.crystal_share - early_growth, run);
  run.thermalise(temperature_K, free_along_z);
  run.follow(joining_duration);
  for (int step = 0; step < balancing_steps; ++step) {
    const double excess = crystal_share(task, run) - task.crystal_share;
    if (std::abs(excess) < 0.06) {
      break;
    }
    run.impose(temperature_K * (excess > 0 ? 1.15 : 0.85), free_along_z);
    run.follow(1);
  }
  run.thermalise(task.start_K, free_along_z);
  run.follow(joining_duration);
}

Phase follow_blocks(const ReplicaTask& task, CellRun& run, ReplicaResult& result) {
  run.impose(missing, free_along_z);
  result.block_ps = run.in_ps(block_duration);
  result.stress_GPa = 0;
  const auto blocks = static_cast<int>(std::ceil(task.duration / block_duration));
  std::optional<FlowTest> flow;
  for (int block = 0; block < blocks; ++block) {
    if (block == blocks - static_cast<int>(flow_duration / block_duration)) {
      flow.emplace(run);
    }
    const std::optional<CoupledSample> average = run.follow(block_duration);
    if (!average) {
      return Phase::gas;
    }
    const auto& pressure_GPa = average->pressure_GPa;
    result.temperatures_K.push_back(average->temperature_K);
    result.stress_GPa += ((pressure_GPa[0] + pressure_GPa[1]) / 2 - pressure_GPa[2]) / blocks;
    result.share_beyond_table += average->share_beyond_table / blocks;
    result.crystal_share = crystal_share(task, run);
    if (result.crystal_share > 1 - least_phase_share) {
      return Phase::crystal;
    }
    if (result.crystal_share < least_phase_share) {
      flow.emplace(run);
      return !run.follow(flow_duration) ? Phase::gas
             : flow->all_flow()         ? Phase::liquid
                                        : Phase::other_solid;
    }
  }
  return flow.value().all_flow(1 - result.crystal_share) ? Phase::both : Phase::other_solid;
}

}  // namespace

double ReplicaTask::longest_duration() const {
  return protocols::longest_melting + 2 * (1 + joining_duration) + balancing_steps + duration +
         block_duration + flow_duration;
}

ReplicaResult ReplicaTask::run(const protocols::Material& material, RunControl& control) const {
  CellRun run(material, cell, protocols::value_of(*this), largest_volume_ratio, control);
  Result result;
  prepare(*this, run);
  result.end = follow_blocks(*this, run, result);
  if (result.end == Phase::other_solid || (result.end == Phase::both && keeps_cell)) {
    result.length_A = run.observe_after(0, &CoupledSimulation::sample).box_A[2];
    result.order_along_z = relative(protocols::order_along_z(run), *this);
    result.cell_xyz = run.measure([&](const Snapshot& now) {
      return protocols::extended_xyz(now, cell.pressure_GPa,
                                     relative(protocols::order_of_atoms(run, now), *this));
    });
  }
  result.steps = run.steps();
  return result;
}

}  // namespace zmelt::two_phase
