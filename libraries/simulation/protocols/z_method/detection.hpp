// Hands a simulated run's samples to a detector.
#pragma once

#include "order/melt_watch.hpp"
#include "zmelt/detector.hpp"

namespace zmelt::z_method {

/// The samples are `interval_ps` apart. Throws Error if the detector finds them too few.
Detection detect_melt(const Detector& detector, const order::MeltWatch& watch, double interval_ps,
                      double window_ps);

}  // namespace zmelt::z_method
