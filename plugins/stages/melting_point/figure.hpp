// The picture of an extrapolation.
#pragma once

#include <string>
#include <vector>

#include "extrapolation/limit_fit.hpp"
#include "zmelt/figure.hpp"

namespace zmelt::melting_point {

/// What an earlier z-curve stage found.
struct ZCurveEstimate {
  std::string stage;
  Interval melting_temperature_K;
  double energy_eV = missing;
};

Figure extrapolation_figure(const extrapolation::LimitFit& estimate,
                            const std::vector<ZCurveEstimate>& z_curves);

}  // namespace zmelt::melting_point
