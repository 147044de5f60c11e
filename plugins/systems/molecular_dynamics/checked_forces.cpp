#include "checked_forces.hpp"

#include <fmt/format.h>

#include <cmath>

#include "crystal/elements.hpp"

namespace zmelt {
namespace {

// Near melting, hardly a pair comes closer than 0.7 neighbour distances. Small atoms such as
// hydrogen may form a molecule that is shorter than half of one.
std::vector<double> collapse_distances_A(std::span<const int> atomic_numbers,
                                         const crystal::Spacing& spacing) {
  std::vector<double> distances_A;
  for (const int a : atomic_numbers) {
    for (const int b : atomic_numbers) {
      const double bond_A = crystal::covalent_radius_A(a).value_or(HUGE_VAL) +
                            crystal::covalent_radius_A(b).value_or(HUGE_VAL);
      distances_A.push_back(
          std::min({0.5 * spacing.typical_A, 0.7 * bond_A, 0.9 * spacing.closest_A}));
    }
  }
  return distances_A;
}

void check_cutoff(double cutoff_A, const forces::Cell& cell, const Settings& system) {
  constexpr double most_neighbours = 20000;
  if (!(cutoff_A > cell.spacing_A)) {
    system.fail("potential", fmt::format("the cutoff of {:g} Å does not reach the nearest "
                                         "neighbours, at {:.4g} Å",
                                         cutoff_A, cell.spacing_A));
  }
  if (const double neighbours = dynamics::neighbours_within(cutoff_A, cell);
      neighbours > most_neighbours) {
    system.fail("potential", fmt::format("the cutoff of {:g} Å takes in {:.3g} neighbours an "
                                         "atom, and the limit is {}",
                                         cutoff_A, neighbours, most_neighbours));
  }
}

void split_forces(const Settings& far, double cutoff_A, dynamics::PotentialForces& forces) {
  if (!forces.can_split()) {
    far.fail("", "it needs a pair potential, and \"precision\": \"mixed\"");
  }
  const double beyond_A = far.number("beyond_A");
  // The first shell of neighbours must lie wholly among the near pairs.
  const double least_A = 1.4 * forces.own_cell().spacing_A;
  if (beyond_A < least_A || beyond_A >= cutoff_A) {
    far.fail("beyond_A", fmt::format("expected at least {:.3g} Å, which is 1.4 neighbour "
                                     "distances, and less than the cutoff of {:g} Å",
                                     least_A, cutoff_A));
  }
  forces.split_forces(beyond_A, far.integer("every_steps"));
}

}  // namespace

std::unique_ptr<const dynamics::PotentialForces> checked_forces(
    const forces::Interactions& interactions, const forces::Cell& cell,
    std::span<const int> atomic_numbers, const crystal::Spacing& spacing, const Settings& system) {
  check_cutoff(interactions.cutoff_A(), cell, system);
  std::unique_ptr<dynamics::PotentialForces> made;
  try {
    made = std::make_unique<dynamics::PotentialForces>(
        interactions, cell, collapse_distances_A(atomic_numbers, spacing),
        system.text("precision") == "double");
  } catch (const Error& error) {
    system.fail("potential", error.what());
  }
  if (system.has("far_forces")) {
    split_forces(system.group("far_forces"), interactions.cutoff_A(), *made);
  }
  return made;
}

}  // namespace zmelt
