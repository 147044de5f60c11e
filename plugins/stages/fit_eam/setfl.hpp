// A fitted EAM as a file for LAMMPS's eam/alloy: https://docs.lammps.org/pair_eam.html
#pragma once

#include "fitted_eam/form.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::fit_eam {

/// The system gives the masses.
std::string setfl_text(const fitted_eam::Eam& eam, const SwitchingSystem& system);

}  // namespace zmelt::fit_eam
