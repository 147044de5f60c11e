#include "zmelt/interval.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace zmelt {

// The last digit is that in which the interval's shorter side is from 3 to 30 units long. The far
// end of a lopsided interval needs fewer digits.
std::string Interval::rounded(double number) const {
  const double side = std::max(std::min(value - low, high - value), 0.0);
  const double error = std::max(side > 0 ? side : half_width(), std::abs(number - value) / 3);
  std::ostringstream text;
  if (!std::isnormal(error) || !std::isfinite(number)) {
    text << std::setprecision(5) << number;
    return text.str();
  }
  double place = std::floor(std::log10(error / 3));
  // The end of an interval that stays clear of zero keeps a digit that shows it.
  if (low > 0 || high < 0) {
    place = std::min(place, std::floor(std::log10(std::abs(number))));
  }
  if (number != 0 && (std::abs(number) >= 1e6 || (place < -5 && std::abs(number) < 1e-3))) {
    const double decimals = std::floor(std::log10(std::abs(number))) - place;
    text << std::scientific << std::setprecision(static_cast<int>(std::clamp(decimals, 0.0, 9.0)))
         << number;
    return text.str();
  }
  // Tens are not rounded, since a temperature is read to the kelvin.
  const double unit = std::pow(10, place == 1 ? 0 : place);
  text << std::fixed << std::setprecision(static_cast<int>(std::clamp(-place, 0.0, 9.0)))
       << std::round(number / unit) * unit + 0.0;
  return text.str();
}

std::string Interval::in_words(const std::string& unit) const {
  return rounded(value) + (unit.empty() ? "" : " ") + unit + " (" + rounded(low) + " to " +
         rounded(high) + ")";
}

}  // namespace zmelt
