// The product "posterior": what a later stage needs to predict from a fitted law.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "zmelt/law.hpp"

namespace zmelt {

/// The temperature of the solid against the initial one: T = m·T₀ + b.
struct SolidTemperatureMap {
  double slope = 1;
  double intercept_K = 0;

  double operator()(double initial_temperature_K) const {
    return slope * initial_temperature_K + intercept_K;
  }
};

struct Posterior {
  std::shared_ptr<const Distribution> distribution;
  /// The law's registered name.
  std::string law;
  std::shared_ptr<const Curves> curves;
  /// With the bounds of the prior. Both bounds of a fixed parameter are its value.
  std::vector<Parameter> parameters;
  /// A value for each parameter in each draw. The chains follow one another, at equal lengths.
  std::vector<std::vector<double>> draws;
  std::size_t chains = 0;
  bool converged = false;
  /// The temperatures that were fitted, rising.
  std::vector<Estimate> estimates;
  SolidTemperatureMap solid_temperature;
  /// The longest window of the runs; `missing` if none has one.
  double window_ps = missing;
  /// Whether the law is in terms of T₀, because the solid's temperature is unknown.
  bool in_initial_temperature = false;
  /// The likelihood's name, and the information criteria by which laws are ranked, if known.
  std::string likelihood = {};
  double bic = missing;
  double waic = missing;
  /// Of a test of its best fit against the runs, if there was one.
  double p_value = missing;
};

}  // namespace zmelt
