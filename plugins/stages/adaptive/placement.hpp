// Places a round of runs where it narrows the limit's interval most for its cost.
#pragma once

#include "campaign.hpp"
#include "extrapolation/limit_fit.hpp"

namespace zmelt::adaptive {

/// Spends about `allowance_ps` on round temperatures. Empty if the fit leaves none usable.
Round place_round(const Campaign& campaign, const extrapolation::LimitFit& estimate,
                  double allowance_ps);

}  // namespace zmelt::adaptive
