// The phases that a stage's settings ask it to compare.
#pragma once

#include "survey.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::free_energy {

/// The system's own crystal, those of "lattices" and "structures", and the liquid. Sentences on the
/// files are added to the warnings. Throws InputError.
std::vector<PhaseData> candidate_phases(const Settings& stage, const StageSetup& setup,
                                        std::vector<std::string>& warnings);

}  // namespace zmelt::free_energy
