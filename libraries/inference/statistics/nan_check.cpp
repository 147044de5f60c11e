#include "statistics/nan_check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cfenv>

namespace zmelt::statistics {

void NanCheck::require_overflow(std::string_view quantity, ParameterValues values,
                                const std::function<double()>& formula) const {
  constexpr int out_of_range = FE_OVERFLOW | FE_UNDERFLOW;
  std::feclearexcept(out_of_range);
  formula();
  if (std::fetestexcept(out_of_range) == 0) {
    throw PluginFault(
        kind_, name_,
        fmt::format("returned NaN as its {} for the parameters ({:g}), which are within bounds",
                    quantity, fmt::join(values, ", ")));
  }
}

}  // namespace zmelt::statistics
