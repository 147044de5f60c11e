// What any search for a melting point starts with: a first guess, and the crystal's size there.
#pragma once

#include <functional>

#include "protocols/one_phase.hpp"

namespace zmelt::protocols {

/// Thrown when a search cannot go on.
struct SearchFailure {
  std::string cause;
  /// As extended XYZ, if the crystal turned into another.
  std::string transformed_xyz = {};
  /// False if it only ends the work, as a budget does, and casts no doubt on what was found so far.
  bool refutes_estimate = true;
};

/// Throws SearchFailure if a simulation at this temperature ended as a gas or as another solid.
void require_crystal_or_liquid(const Outcome& outcome, double temperature_K);

using OnePhaseRunner = std::function<OnePhaseResult(const OnePhaseTask&)>;

/// Heats the perfect crystal until it melts. The plan has the rough melting temperature of
/// scales.hpp. It comes back with a guess at T_m, and with the edges of the hottest crystal. Throws
/// SearchFailure.
CellPlan guess_melting_point(const UnitCell& unit, CellPlan plan, const OnePhaseRunner& run);

/// The unstrained crystal at one temperature.
struct SizedCrystal {
  CellPlan plan;
  double order = 0;
  double enthalpy_eV = 0;
};

/// Nothing if it melts. Throws SearchFailure if it turns into anything else.
std::optional<SizedCrystal> size_crystal(const UnitCell& unit, const CellPlan& plan,
                                         const OnePhaseRunner& run);

}  // namespace zmelt::protocols
