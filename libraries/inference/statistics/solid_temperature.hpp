// The map T = m·T₀ + b from a run's initial temperature to that of its solid.
#pragma once

#include <optional>
#include <span>

#include "zmelt/posterior.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::statistics {

/// The optional stage setting "solid_temperature", which fixes the map, and its reader.
Setting solid_temperature_setting();
std::optional<SolidTemperatureMap> read_solid_temperature(const Settings& settings);

/// Least squares over the solid plateaus, each weighted by its duration. Nothing unless there are
/// plateaus at two or more initial temperatures.
std::optional<SolidTemperatureMap> fit_solid_temperature(std::span<const Run> runs);

}  // namespace zmelt::statistics
