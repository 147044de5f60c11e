// The product "melting-point". It stands in the stage's summary, where users read it too.
#pragma once

#include "zmelt/interval.hpp"
#include "zmelt/stage.hpp"

namespace zmelt {

/// A Z-method estimate. Each member has its own name as its key in the summary.
struct ZMELT_API MeltingPoint {
  static constexpr const char* product = "melting-point";

  Interval melting_temperature_K = {};
  Interval superheating_limit_K = {};
  Interval superheating_energy_eV = {};
  /// Of the liquid at the melting temperature.
  Interval pressure_GPa = {};

  /// What the stage does not offer is `missing`.
  static MeltingPoint of(const StageResult& stage);
  Value summary() const;
};

}  // namespace zmelt
