// The check of a potential, by trying it on the system's cell. LAMMPS is asked what the pair style
// needs and which settings it ignores, since that differs between styles and between versions.
#pragma once

#include "instance.hpp"

namespace zmelt::lammps {

/// Completes the model with what the style needs and with the masses, and returns warnings.
/// `spacing_A` is the distance between nearest neighbours. Throws Error or InputError.
std::vector<std::string> try_potential(Model& model, const Snapshot& cell, double spacing_A,
                                       const Settings& system);

}  // namespace zmelt::lammps
