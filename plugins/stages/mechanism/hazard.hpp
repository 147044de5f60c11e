// The rate of melting against the number of vacancies that a crystal had some time earlier: the
// melts that followed each number, over all the time that solids spent with it, melted or not.
#pragma once

#include <span>
#include <vector>

#include "repeat.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::mechanism {

struct HazardBin {
  double fewest_vacancies = 0;
  double most_vacancies = 0;
  double solid_time_ps = 0;
  double melts = 0;
  double mean_vacancies = 0;
  Interval rate_per_ps = {};
};

struct Hazard {
  /// How long before the melt the vacancies are counted.
  double lead_ps = 0;
  /// For 0, 1, 2 to 3, 4 to 7 vacancies and so on, as far as they occur.
  std::vector<HazardBin> bins = {};
};

Hazard hazard_of(std::span<const Repeat> repeats, double lead_ps);

}  // namespace zmelt::mechanism
