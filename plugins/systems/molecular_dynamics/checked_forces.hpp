// The forces that a system's settings ask for.
#pragma once

#include "crystal/crystal.hpp"
#include "dynamics/potential_forces.hpp"

namespace zmelt {

/// Takes the settings "precision" and "far_forces". Throws InputError.
std::unique_ptr<const dynamics::PotentialForces> checked_forces(
    const forces::Interactions& interactions, const forces::Cell& cell,
    std::span<const int> atomic_numbers, const crystal::Spacing& spacing, const Settings& system);

}  // namespace zmelt
