#include "hazard.hpp"

#include <bit>
#include <cmath>
#include <map>

#include "statistics/empirical.hpp"

namespace zmelt::mechanism {

Hazard hazard_of(std::span<const Repeat> repeats, double lead_ps) {
  std::map<std::uint64_t, HazardBin> bins;
  for (const Repeat& repeat : repeats) {
    const History& history = repeat.history;
    const double end_ps = repeat.solid_until_ps() - lead_ps;
    // A measurement stands for the times to which it is the nearest.
    double from_ps = 0;
    for (std::size_t i = 0; i < history.vacancies.size() && from_ps < end_ps; ++i) {
      const double to_ps = std::min((static_cast<double>(i) + 0.5) * history.interval_ps, end_ps);
      HazardBin& bin = bins[std::bit_floor(static_cast<std::uint64_t>(history.vacancies[i]))];
      bin.solid_time_ps += to_ps - from_ps;
      bin.mean_vacancies += (to_ps - from_ps) * history.vacancies[i];
      bin.melts += repeat.run.melted && to_ps == end_ps ? 1 : 0;
      from_ps = to_ps;
    }
  }
  Hazard hazard{lead_ps};
  for (auto& [fewest, bin] : bins) {
    bin.fewest_vacancies = static_cast<double>(fewest);
    bin.most_vacancies = std::max(2 * bin.fewest_vacancies - 1, 0.0);
    bin.mean_vacancies /= bin.solid_time_ps;
    bin.rate_per_ps = statistics::melting_rate_per_ps(bin.melts, bin.solid_time_ps);
    hazard.bins.push_back(bin);
  }
  return hazard;
}

}  // namespace zmelt::mechanism
