#include "quantiles/quantiles.hpp"

#include <algorithm>

namespace zmelt::numerics {

double quantile_of_sorted(std::span<const double> sorted, double probability) {
  if (sorted.empty()) {
    return missing;
  }
  const double place = probability * static_cast<double>(sorted.size() - 1);
  const auto rank = static_cast<std::size_t>(place);
  const double fraction = place - static_cast<double>(rank);
  const double below = sorted[rank];
  return fraction == 0 || sorted[rank + 1] == below
             ? below
             : (1 - fraction) * below + fraction * sorted[rank + 1];
}

double high_median(std::vector<double> sample) {
  const auto middle = sample.begin() + std::ssize(sample) / 2;
  std::ranges::nth_element(sample, middle);
  return sample.empty() ? missing : *middle;
}

Interval central_interval(std::vector<double> draws) {
  std::ranges::sort(draws);
  return {quantile_of_sorted(draws, 0.5), quantile_of_sorted(draws, 0.05),
          quantile_of_sorted(draws, 0.95)};
}

}  // namespace zmelt::numerics
