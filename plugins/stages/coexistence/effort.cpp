#include "effort.hpp"

#include <algorithm>

namespace zmelt::coexistence {

Effort expected_effort(const Goal& goal, const protocols::Material& material) {
  const protocols::CellPlan cell{0, goal.rough_melting_K, material.unit.edges_A,
                                 goal.two_phase_repeats};
  const auto cost_of = [&](double duration) {
    return material.most_atom_steps(cell,
                                    two_phase::ReplicaTask{cell, duration}.longest_duration());
  };
  // All else in a first estimate costs as much as three short replicas.
  const double first = (fewest_short_replicas + 3) * cost_of(short_duration);
  const double precision = goal.precision_at(cell.temperature_K) / cell.temperature_K;
  const double duration = precision < coarse_precision ? usual_duration : short_duration;
  // With 2,000 atoms, 0.5% takes about 8 to 24 replicas of the usual length.
  const double count = material.unit.atoms(cell.repeats);
  const double factor = std::pow(0.005 / precision, 2) * 2000 / count * usual_duration / duration;
  const auto replicas = [&](double at_default) {
    return std::clamp<double>(at_default * factor,
                              precision < coarse_precision ? fewest_replicas : 0, most_replicas);
  };
  const double affordable = goal.budget_atom_steps / cost_of(duration);
  // A cell's text has about 40 bytes an atom, and there are several copies of it on its way from
  // the store to its file. A replica's temperatures pass through JSON.
  return {cell, first, 0.6 * (first + replicas(8) * cost_of(duration)),
          first + replicas(24) * cost_of(duration),
          6 * 40 * count + 12e3 * (2 * fewest_replicas + std::min(replicas(24), affordable))};
}

}  // namespace zmelt::coexistence
