#include "atoms/portable_state.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::atoms {

PortableState state_of(const Snapshot& cell) {
  PortableState state{.box_A = cell.box_A, .positions_A = cell.positions_A};
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    const auto known = std::ranges::find(state.species, cell.element_of(atom));
    state.species_of_atom.push_back(static_cast<std::size_t>(known - state.species.begin()));
    if (known == state.species.end()) {
      state.species.push_back(cell.element_of(atom));
    }
  }
  return state;
}

Snapshot checked_snapshot_of(const PortableState& state) {
  const std::size_t count = state.positions_A.size();
  if (count == 0 || state.species_of_atom.size() != count ||
      std::ranges::max(state.species_of_atom) >= state.species.size() ||
      (!state.velocities_A_per_ps.empty() && state.velocities_A_per_ps.size() != count)) {
    throw Error("a state needs atoms, each with a species, and a velocity for all or for none");
  }
  const auto is_finite = [](const Vector3& v) { return std::isfinite(v[0] + v[1] + v[2]); };
  if (!is_finite(state.box_A) || std::ranges::min(state.box_A) <= 0 ||
      !std::ranges::all_of(state.positions_A, is_finite) ||
      !std::ranges::all_of(state.velocities_A_per_ps, is_finite)) {
    throw Error("a state needs a box with positive edges, and finite positions and velocities");
  }
  Snapshot cell{state.box_A, state.species[state.species_of_atom[0]], state.positions_A, {}};
  if (std::ranges::min(state.species_of_atom) != std::ranges::max(state.species_of_atom)) {
    for (const std::size_t species : state.species_of_atom) {
      cell.elements.push_back(state.species[species]);
    }
  }
  return cell;
}

}  // namespace zmelt::atoms
