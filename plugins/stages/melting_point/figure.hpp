// The picture of an extrapolation.
#pragma once

#include <vector>

#include "extrapolation/limit_fit.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::melting_point {

/// `others` are earlier stages with melting points, which are drawn for comparison.
Figure extrapolation_figure(const extrapolation::LimitFit& estimate,
                            const std::vector<const StageResult*>& others);

}  // namespace zmelt::melting_point
