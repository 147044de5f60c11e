// Calls into a plugin so that a failure carries the plugin's name.
#pragma once

#include <cmath>
#include <functional>
#include <string_view>

#include "zmelt/parameter.hpp"

namespace zmelt::statistics {

/// It refers to the name.
class Suspect {
 public:
  Suspect(std::string_view kind, std::string_view name) : kind_(kind), name_(name) {}
  template <class Interface>
  explicit Suspect(const Interface& plugin) : Suspect(Interface::kind, plugin.name()) {}

  /// Throws Error: the KIND "NAME", and then `deed`.
  [[noreturn]] void fail(std::string_view deed) const;

  /// What `work` throws becomes an Error with the plugin's name, unless it is an InputError, an
  /// interruption, or already names another plugin.
  template <class Work>
  auto call(const Work& work) const {
    try {
      return work();
    } catch (const std::exception& error) {
      rethrow(error);
    }
  }

  /// As `call`, and a NaN is a fault too. The exception is a formula whose arithmetic overflowed or
  /// underflowed on the way, as sound ones do at the wild values that a search visits: its NaN is
  /// returned.
  template <class Formula>
  double number(std::string_view quantity, ParameterValues values, const Formula& formula) const {
    const double result = call(formula);
    if (std::isnan(result)) {
      judge_nan(quantity, values, formula);
    }
    return result;
  }

 private:
  [[noreturn]] void rethrow(const std::exception& error) const;
  void judge_nan(std::string_view quantity, ParameterValues values,
                 const std::function<double()>& formula) const;

  std::string_view kind_;
  std::string_view name_;
};

}  // namespace zmelt::statistics
