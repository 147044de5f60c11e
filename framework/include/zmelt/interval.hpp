// An estimate with its 90% interval.
#pragma once

#include "zmelt/value.hpp"

namespace zmelt {

/// All three are `missing` if there is no estimate.
struct ZMELT_API Interval {
  double value = missing;
  double low = missing;
  double high = missing;

  double half_width() const { return (high - low) / 2; }
  /// As it stands in a summary.
  Value summary() const { return Value::Object{{"value", value}, {"low", low}, {"high", high}}; }
  /// One of its three numbers, with no more digits than its width makes meaningful.
  std::string rounded(double number) const;
  /// "5352 K (5342 to 5362)".
  std::string in_words(const std::string& unit) const;
};

}  // namespace zmelt
