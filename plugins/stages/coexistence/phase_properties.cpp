#include "phase_properties.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

#include "effort.hpp"

namespace zmelt::coexistence {
namespace {

using protocols::OnePhaseResult;
using protocols::OnePhaseTask;
using protocols::Phase;

/// The phases are run this share of T_m below and above it, to see what its error does to them.
constexpr double temperature_step = 0.02;

/// The crystal and the liquid below the plan's temperature, and then both above it.
std::vector<OnePhaseTask> phase_tasks(const protocols::CellPlan& plan, double replica_duration) {
  std::vector<OnePhaseTask> tasks;
  for (const double factor : {1 - temperature_step, 1 + temperature_step}) {
    for (const Phase phase : {Phase::crystal, Phase::liquid}) {
      tasks.push_back({phase, plan.at(factor * plan.temperature_K),
                       replica_duration == short_duration ? 48.0 : 96.0});
    }
  }
  return tasks;
}

/// One block of each phase, at one temperature.
struct Block {
  double temperature_K = 0;
  double latent_heat_eV = 0;
  double solid_volume_A3 = 0;
  double liquid_volume_A3 = 0;

  double volume_change_A3() const { return liquid_volume_A3 - solid_volume_A3; }
  double slope_K_per_GPa() const {
    return temperature_K * volume_change_A3() / (latent_heat_eV * GPa_per_eV_per_A3);
  }
};

/// A quantity at T_m, from as many blocks below it as above. The scatter of the blocks and the
/// error of T_m add in quadrature.
template <class Quantity>
Interval at_melting_point(const std::array<std::vector<Block>, 2>& sides, const Interval& melting_K,
                          const Quantity& quantity) {
  const auto count = static_cast<double>(sides[0].size());
  std::array<double, 2> means = {};
  double squares = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    for (const Block& block : sides[side]) {
      means[side] += std::invoke(quantity, block) / count;
    }
    for (const Block& block : sides[side]) {
      squares += std::pow(std::invoke(quantity, block) - means[side], 2);
    }
  }
  const double degrees_of_freedom = 2 * count - 2;
  const double per_K = (means[1] - means[0]) / (2 * temperature_step * melting_K.value);
  const double margin = std::hypot(quantile(boost::math::students_t(degrees_of_freedom), 0.95) *
                                       std::sqrt(squares / degrees_of_freedom / (2 * count)),
                                   per_K * melting_K.half_width());
  const double value = std::midpoint(means[0], means[1]);
  return {value, value - margin, value + margin};
}

void require_phases(const OnePhaseResult& solid, const OnePhaseResult& liquid, double melting_K) {
  const bool boils = liquid.end == Phase::gas ||
                     (solid.end != Phase::gas && liquid.volume_A3() > 1.5 * solid.volume_A3());
  protocols::require_crystal_or_liquid({boils ? Phase::gas : solid.end, 0, 0, solid.cell_xyz},
                                       melting_K);
  if (solid.end != Phase::crystal || liquid.end != Phase::liquid) {
    throw protocols::SearchFailure{
        fmt::format("near {:.0f} K, where the two-phase cell settled, the crystal melts or the "
                    "liquid freezes by itself",
                    melting_K)};
  }
}

void add_warnings(const OnePhaseResult& solid, const OnePhaseResult& liquid,
                  const protocols::UnitCell& unit, Point& point) {
  if (const auto lost =
          std::ssize(point.replicas) - std::ranges::count_if(point.replicas, &Replica::coexisted);
      lost > 0) {
    point.warnings.push_back(fmt::format("{} of {} replicas lost a phase, and are left out", lost,
                                         point.replicas.size()));
  }
  for (const int molten : solid.molten_sublattices) {
    point.warnings.push_back(fmt::format(
        "the sublattice of {} is molten below T_m, and flows through the crystal. T_m is where "
        "the rest melts",
        unit.sublattices.at(static_cast<std::size_t>(molten)).element));
  }
  if (liquid.share_beyond_table > 0) {
    point.warnings.push_back(
        fmt::format("{:.1g}% of the liquid's atoms lie beyond the end of the potential's table, "
                    "where it is extrapolated",
                    100 * liquid.share_beyond_table));
  }
  // This much would shift T_m by about 0.2%. The interfaces' own stress is several times less.
  if (std::abs(point.stress_GPa) / GPa_per_eV_per_A3 * solid.volume_A3() >
      0.15 * boltzmann_eV_per_K * point.melting_temperature_K.value) {
    point.warnings.push_back(
        fmt::format("the stress is not hydrostatic: the pressure across the cell differs by "
                    "{:.2g} GPa, so T_m may read low; raise \"atoms\"",
                    point.stress_GPa));
  }
}

}  // namespace

void measure_phases(const protocols::CellPlan& plan, double replica_duration, Requests& requests,
                    Point& point) {
  const Interval& melting_K = point.melting_temperature_K;
  const std::vector<OnePhaseTask> tasks = phase_tasks(plan.at(melting_K.value), replica_duration);
  const auto results = requests.ask("each phase alone", tasks);
  std::array<std::vector<Block>, 2> sides;
  for (std::size_t side = 0; side < 2; ++side) {
    const OnePhaseResult& solid = *results[2 * side];
    const OnePhaseResult& liquid = *results[2 * side + 1];
    require_phases(solid, liquid, melting_K.value);
    for (std::size_t i = 0; i < solid.volumes_A3.size(); ++i) {
      sides[side].push_back({tasks[2 * side].cell.temperature_K,
                             liquid.enthalpies_eV.at(i) - solid.enthalpies_eV.at(i),
                             solid.volumes_A3[i], liquid.volumes_A3.at(i)});
    }
  }
  point.phases = {at_melting_point(sides, melting_K, &Block::latent_heat_eV),
                  at_melting_point(sides, melting_K, &Block::solid_volume_A3),
                  at_melting_point(sides, melting_K, &Block::liquid_volume_A3),
                  at_melting_point(sides, melting_K, &Block::slope_K_per_GPa),
                  at_melting_point(sides, melting_K, &Block::volume_change_A3)};
  add_warnings(*results[0], *results[1], requests.material().unit, point);
  if (point.pressure_GPa == requests.goal().z_method_pressure_GPa) {
    const std::vector task = {protocols::KineticTemperatureTask{plan.at(melting_K.value)}};
    point.kinetic_temperature_ratio = requests.ask("the timestep's bias", task)[0]->ratio;
  }
}

double most_phase_atom_steps(const protocols::CellPlan& plan, double replica_duration,
                             const Requests& requests) {
  return 4 * requests.most_atom_steps(phase_tasks(plan, replica_duration)[0]);
}

}  // namespace zmelt::coexistence
