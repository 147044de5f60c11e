// One two-phase simulation: a crystal and its melt side by side, at constant enthalpy.
#pragma once

#include "protocols/one_phase.hpp"

namespace zmelt::two_phase {

/// A replica reports its temperature for each block of this many thermal times.
inline constexpr double block_duration = 4;

/// It ends as "both", unless it has lost a phase.
struct ReplicaResult : protocols::Outcome {
  double block_ps = missing;
  std::vector<double> temperatures_K = {};
  /// The pressure across the cell, less that along it.
  double stress_GPa = missing;
  /// At the end.
  double crystal_share = missing;
  /// These two come with the cell. The warm crystal's order counts as 1.
  double length_A = missing;
  std::vector<double> order_along_z = {};

  void for_each_member(const auto& visit) {
    Outcome::for_each_member(visit);
    visit("block_ps", block_ps);
    visit("temperatures_K", temperatures_K);
    visit("stress_GPa", stress_GPa);
    visit("crystal_share", crystal_share);
    visit("length_A", length_A);
    visit("order_along_z", order_along_z);
  }
};

struct ReplicaTask {
  static constexpr const char* kind = "replica";
  static constexpr protocols::Phase start = protocols::Phase::both;
  using Result = ReplicaResult;

  /// It is prepared at the plan's temperature. Across the cell, the box keeps the plan's size, and
  /// the pressure is applied along it alone.
  protocols::CellPlan cell = {};
  /// At constant enthalpy.
  double duration = 0;
  /// The temperature at which the thermostat is turned off.
  double start_K = 0;
  /// Of the warm crystal.
  double crystal_order = 0;
  /// How much of the cell should start as crystal.
  double crystal_share = 0.5;
  int number = 0;
  bool keeps_cell = false;

  /// No run of it takes longer.
  double longest_duration() const;
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    cell.for_each_member(visit);
    visit("duration", duration);
    visit("start_K", start_K);
    visit("crystal_order", crystal_order);
    visit("crystal_share", crystal_share);
    visit("replica", number);
    visit("keeps_cell", keeps_cell);
  }
};

}  // namespace zmelt::two_phase
