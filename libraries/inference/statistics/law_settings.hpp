// The checks that a stage makes of its settings "distribution", "law" and "parameters".
#pragma once

#include <string_view>
#include <vector>

#include "zmelt/law.hpp"

namespace zmelt::statistics {

/// The law's parameters. Refuses a distribution to which the law objects, and any key of the map
/// "parameters" that the law does not have.
std::vector<Parameter> checked_parameters(const Law& law, const Distribution& distribution,
                                          const Settings& stage);

/// The number at `key`, which is refused unless it lies within the parameter's range.
double value_within(const Parameter& parameter, const Settings& settings, std::string_view key);

}  // namespace zmelt::statistics
