// The rounds of simulations, from a first guess to the precision that is wanted.
#pragma once

#include "goal.hpp"
#include "survey.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::free_energy {

/// The survey starts with its phases, and nothing else.
void search(const Goal& goal, Survey& survey, StageContext& context);

}  // namespace zmelt::free_energy
