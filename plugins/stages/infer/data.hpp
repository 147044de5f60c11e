// The runs as a law sees them: in groups, each at a temperature of the solid.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "statistics/fit.hpp"
#include "zmelt/posterior.hpp"

namespace zmelt::infer {

struct Data {
  statistics::Likelihood likelihood = statistics::Likelihood::censored;
  /// Rising in temperature, with an estimate and a fit for each. A failed fit has no values.
  std::vector<statistics::RunGroup> groups;
  std::vector<Estimate> estimates;
  std::vector<statistics::Fit> fits;
  /// Its numbers are `missing` if nothing tells T0.
  SolidTemperatureMap map;
  /// Where the map came from: "fitted", "given" or "none".
  std::string map_source;
  /// Whether T0 stands in for the temperature of the solid.
  bool in_initial_temperature = false;
  /// Whether the runs have no T0, so that the groups are by the temperature of the solid.
  bool grouped_by_solid = false;
  std::vector<std::string> warnings;
};

/// Reads the stage's "likelihood" and "solid_temperature". Runs that cannot support a law are
/// refused with InputError, at the stage's "input".
Data prepare_data(std::vector<Run> runs, const Distribution& distribution,
                  const Settings& settings);

}  // namespace zmelt::infer
