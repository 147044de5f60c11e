// Tells whether a NaN from a distribution or a law is that plugin's fault.
#pragma once

#include <cmath>
#include <functional>
#include <string_view>

#include "zmelt/parameter.hpp"

namespace zmelt::statistics {

/// The plugin's name must outlive it.
class NanCheck {
 public:
  NanCheck(std::string_view kind, std::string_view name) : kind_(kind), name_(name) {}
  template <class Interface>
  explicit NanCheck(const Interface& plugin) : NanCheck(Interface::kind, plugin.name()) {}

  /// The formula's result. A NaN throws PluginFault, unless the arithmetic overflowed or
  /// underflowed on the way, as it does in sound formulas at the wild values that a search visits.
  template <class Formula>
  double number(std::string_view quantity, ParameterValues values, const Formula& formula) const {
    const double result = formula();
    if (std::isnan(result)) {
      require_overflow(quantity, values, formula);
    }
    return result;
  }

 private:
  void require_overflow(std::string_view quantity, ParameterValues values,
                        const std::function<double()>& formula) const;

  std::string_view kind_;
  std::string_view name_;
};

}  // namespace zmelt::statistics
