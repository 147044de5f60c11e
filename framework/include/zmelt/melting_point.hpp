// The product "melting-point". It stands in the stage's summary, where users read it too.
#pragma once

#include <string>
#include <vector>

#include "zmelt/interval.hpp"
#include "zmelt/stage.hpp"
#include "zmelt/system.hpp"

namespace zmelt {

/// The true melting point at one pressure, and the crystal that melts there.
struct ZMELT_API CurvePoint {
  double pressure_GPa = 0;
  /// It is `missing` if none was found.
  Interval melting_temperature_K = {};
  /// For one atom, at that temperature.
  Interval solid_volume_A3 = {};
  /// The crystal's smallest orthogonal cell, at any size. It has no atoms if the crystal is the
  /// system's own.
  Snapshot unit_cell = {};
  /// Such as "bcc"; empty if it has no name.
  std::string crystal = {};
  /// For one atom, on melting.
  Interval latent_heat_eV = {};
  Interval volume_change_A3 = {};
  /// A sentence, if this pressure has left the stage incomplete.
  std::string failure = {};

  /// As it stands in the summary's list "curve". A stage may add members.
  Value summary() const;
};

/// The four estimates have their own names as their keys in the summary.
struct ZMELT_API MeltingPoint {
  static constexpr const char* product = "melting-point";
  /// The same, from a stage that confirms melting points and so is no input for another such.
  static constexpr const char* final_product = "confirmed-melting-point";

  Interval melting_temperature_K = {};
  Interval superheating_limit_K = {};
  Interval superheating_energy_eV = {};
  /// Of the liquid at the melting temperature. In a summary, a plain number is an exact pressure.
  Interval pressure_GPa = {};
  /// Empty for an estimate by the Z-method. Otherwise the estimates are for its first point.
  std::vector<CurvePoint> curve = {};
  /// The size of the cell, if the stage built its own. Its key in the summary is "atoms".
  double atoms = missing;
  /// Such as "NiAl"; empty if it is not known. Its key is "formula".
  std::string formula = {};

  static bool is_offered_by(const StageResult& stage);
  /// What the stage does not offer is `missing`.
  static MeltingPoint of(const StageResult& stage);
  /// The four estimates.
  Value summary() const;
  bool is_from_z_method() const { return curve.empty(); }
  /// "the Z-method's T_m = 5352 K (5342 to 5362) at 70.7 GPa".
  std::string in_words() const;

  /// The Answer::question that every melting point answers.
  static constexpr const char* question = "The melting point";
  /// The sentence that goes with every estimate by the Z-method.
  static constexpr const char* caveat =
      "The Z-method can be off by several percent either way, which its intervals do not cover. "
      "For the true melting point, use the stage \"coexistence\".";
};

}  // namespace zmelt
