#include "switching/state.hpp"

#include <Eigen/Dense>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"
#include "protocols/extended_xyz.hpp"
#include "protocols/melting.hpp"
#include "protocols/record.hpp"
#include "switching/faults.hpp"

namespace zmelt::switching {
namespace {

using protocols::Phase;

/// Each lasts one thermal time. With the settling before them, they last as long as a test of flow.
constexpr Eigen::Index blocks = 6;
constexpr Eigen::Index samples_in_block = 16;
constexpr double settling_duration = protocols::flow_duration - blocks;
/// A crystal that loses this share of its order during the run has begun to melt or to change.
constexpr double largest_loss_of_order = 0.35;

/// A cell whose volume grows by this factor during the measurement has begun to boil.
constexpr double largest_swelling = 1.12;

/// The columns of a table of samples, for one atom.
enum Column { energy, volume, temperature, pressure, potential_energy, columns };
using Samples = Eigen::Matrix<double, Eigen::Dynamic, columns>;

/// The energy and the volume are known exactly at each instant, while the temperature and the
/// pressure are noisy measures of them. So a regression on the first two gives the stiffness, and
/// its residuals give the errors.
void measure_fluctuations(const Samples& samples, StateResult& result) {
  const Samples deviations = samples.rowwise() - samples.colwise().mean();
  const Eigen::MatrixXd known = deviations.middleCols<2>(energy);
  const Eigen::MatrixXd noisy = deviations.middleCols<2>(temperature);
  const Eigen::Matrix2d slopes =
      (known.transpose() * known).ldlt().solve(known.transpose() * noisy);
  // Any condensed phase has a heat capacity of a few k_B.
  const double heat_capacity_eV_per_K =
      boltzmann_eV_per_K / std::clamp(slopes(0, 0) * boltzmann_eV_per_K, 0.2, 0.5);
  const double GPa_per_K = slopes(0, 1) * heat_capacity_eV_per_K;
  result.bulk_modulus_GPa = -result.volume_A3 * (slopes(1, 1) - GPa_per_K * slopes(1, 0));

  const Eigen::MatrixXd residuals = noisy - known * slopes;
  // The regression takes up about one of the blocks' degrees of freedom.
  constexpr double divisor = blocks * (blocks - 2);
  for (Eigen::Index block = 0; block < blocks; ++block) {
    const Eigen::RowVector2d mean =
        residuals.middleRows(block * samples_in_block, samples_in_block).colwise().mean();
    const double energy_eV = -heat_capacity_eV_per_K * mean[0];
    const double work_eV = (mean[1] - GPa_per_K * mean[0]) * result.volume_A3 / GPa_per_eV_per_A3;
    result.errors_eV2[0] += energy_eV * energy_eV / divisor;
    result.errors_eV2[1] += work_eV * work_eV / divisor;
    result.errors_eV2[2] += energy_eV * work_eV / divisor;
  }
}

/// False if the cell boils.
bool measure_state(Phase phase, protocols::CellRun& run, StateResult& result) {
  const protocols::Repeats& repeats = run.plan().repeats;
  const double count = run.unit().atoms(repeats);
  Samples samples(blocks * samples_in_block, columns);
  const double share = 1 / static_cast<double>(samples.rows());
  for (auto row : samples.rowwise()) {
    const std::optional<CoupledSample> now = run.sample_after(1.0 / samples_in_block);
    if (!now) {
      return false;
    }
    const double kinetic_K =
        std::isnan(now->kinetic_temperature_K) ? now->temperature_K : now->kinetic_temperature_K;
    row[energy] = now->energy_eV / count;
    row[volume] = atoms::Box(now->box_A).volume_A3() / count;
    row[temperature] = now->temperature_K;
    row[pressure] = (now->pressure_GPa[0] + now->pressure_GPa[1] + now->pressure_GPa[2]) / 3;
    row[potential_energy] = row[energy] - 1.5 * (1 - 1 / count) * boltzmann_eV_per_K * kinetic_K;
    result.share_beyond_table += share * now->share_beyond_table;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      result.edges_A[axis] += share * now->box_A[axis] / repeats[axis];
    }
  }
  const auto mean = samples.colwise().mean().eval();
  result.temperature_K = mean[temperature];
  result.volume_A3 = mean[volume];
  result.pressure_GPa = mean[pressure];
  // A periodic crystal lacks the three longest vibrations.
  result.energy_eV = mean[potential_energy] + 1.5 * boltzmann_eV_per_K * mean[temperature] *
                                                  (phase == Phase::crystal ? 1 + 1 / count : 1);
  if (samples.col(volume).tail(samples_in_block).mean() >
          largest_swelling * samples.col(volume).head(samples_in_block).mean() ||
      (phase == Phase::liquid && run.measure(has_void))) {
    return false;
  }
  measure_fluctuations(samples, result);
  result.einstein_width_A = run.measure([&](const Snapshot& now) {
    double squares = 0;
    for (const Vector3& force : now.forces_eV_per_A) {
      squares += atoms::dot(force, force);
    }
    return boltzmann_eV_per_K * result.temperature_K / std::sqrt(squares / (3 * count));
  });
  return true;
}

Phase follow_phase(Phase phase, protocols::CellRun& run, StateResult& result) {
  const bool is_crystal = phase == Phase::crystal;
  if (!is_crystal) {
    protocols::melt_beyond(0, run);
  }
  // Nothing would hold the shape of a liquid's box.
  run.thermalise(run.plan().temperature_K, {is_crystal, is_crystal, true});
  const protocols::FlowTest flow(run);
  if (!run.follow(settling_duration)) {
    return Phase::gas;
  }
  const double first_order = protocols::measure_order(run).kept_share;
  if (!measure_state(phase, run, result)) {
    return Phase::gas;
  }
  if (flow.all_flow()) {
    return Phase::liquid;
  }
  const protocols::CrystalOrder order = protocols::measure_order(run);
  if (!order.is_kept || !run.unit().has_shape_of(result.edges_A)) {
    // A crystal that melts late in the run has not yet flowed far.
    const protocols::FlowTest later_flow(run);
    return is_crystal && run.follow(2) &&
                   later_flow.least_median_shift() > protocols::least_liquid_shift
               ? Phase::liquid
               : Phase::other_solid;
  }
  return order.kept_share > (1 - largest_loss_of_order) * first_order ? Phase::crystal
                                                                      : Phase::both;
}

}  // namespace

double StateTask::expected_duration() const {
  return (start == Phase::crystal ? 1 : 5) + protocols::flow_duration;
}

StateResult StateTask::run(const protocols::Material& material, RunControl& control) const {
  protocols::CellRun run(material, cell, protocols::value_of(*this), 2, control);
  Result result;
  result.end = follow_phase(start, run, result);
  if (start == Phase::crystal && result.end == Phase::other_solid && repeat == 0) {
    result.cell_xyz = run.measure(
        [&](const Snapshot& now) { return protocols::extended_xyz(now, cell.pressure_GPa); });
  }
  result.steps = run.steps();
  return result;
}

}  // namespace zmelt::switching
