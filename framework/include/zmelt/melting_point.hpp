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
  /// "the Z-method's T_m = 5352 K (5342 to 5362) at 70.7 GPa".
  std::string in_words() const;

  /// The Answer::question that every melting point answers.
  static constexpr const char* question = "The melting point";
  /// The sentence that goes with every such estimate.
  static constexpr const char* caveat =
      "The Z-method can be off by several percent either way, which its intervals do not cover. "
      "For the true melting point, use the stage \"coexistence\".";
};

}  // namespace zmelt
