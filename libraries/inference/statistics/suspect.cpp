#include "statistics/suspect.hpp"

#include <fmt/format.h>

#include <cfenv>

namespace zmelt::statistics {
namespace {

class PluginFault final : public Error {
 public:
  using Error::Error;
};

}  // namespace

void Suspect::fail(std::string_view deed) const {
  throw PluginFault(fmt::format("the {} \"{}\" {}", kind_, name_, deed));
}

void Suspect::rethrow(const std::exception& error) const {
  if (dynamic_cast<const PluginFault*>(&error) != nullptr ||
      dynamic_cast<const InputError*>(&error) != nullptr ||
      dynamic_cast<const Interrupted*>(&error) != nullptr) {
    throw;
  }
  fail(fmt::format("failed: {}", error.what()));
}

void Suspect::judge_nan(std::string_view quantity, ParameterValues values,
                        const std::function<double()>& formula) const {
  constexpr int out_of_range = FE_OVERFLOW | FE_UNDERFLOW;
  std::feclearexcept(out_of_range);
  formula();
  if (std::fetestexcept(out_of_range) == 0) {
    fail(fmt::format("returned NaN as its {} for the parameters ({:g}), which are within bounds",
                     quantity, fmt::join(values, ", ")));
  }
}

}  // namespace zmelt::statistics
