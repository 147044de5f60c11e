// One run's temperature, vacancies, liquid and displacement against time.
#pragma once

#include <string>

#include "zmelt/figure.hpp"
#include "zmelt/table.hpp"

namespace zmelt::trajectory {

/// The melt is marked unless its time is `missing`.
Figure thermo_figure(const Table& thermo, double waiting_time_ps, const std::string& stage);

}  // namespace zmelt::trajectory
