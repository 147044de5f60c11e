#include <cmath>
#include <numeric>

#include "optimise/peak.hpp"

namespace zmelt::optimise {

bool diverges_near(const LogDensity& function, std::span<const double> position) {
  for (std::size_t i = 0; i < position.size(); ++i) {
    const auto height = [&](double offset) {
      std::vector<double> moved(position.begin(), position.end());
      moved[i] += offset;
      return function(moved);
    };
    for (const double direction : {-1, 1}) {
      double inside = 0;
      double outside = 0.1 * direction;
      if (std::isfinite(height(outside))) {
        continue;
      }
      for (int halving = 0; halving < 45; ++halving) {
        const double middle = std::midpoint(inside, outside);
        (std::isfinite(height(middle)) ? inside : outside) = middle;
      }
      // With a finite slope, the function hardly changes over this distance.
      if (height(inside - 1e-12 * direction) > height(inside - 1e-10 * direction) + 1e-3) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace zmelt::optimise
