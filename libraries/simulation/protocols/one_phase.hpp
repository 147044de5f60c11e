// Tasks with a small cell of one phase.
#pragma once

#include "protocols/phase.hpp"

namespace zmelt::protocols {

/// What every simulation's result has.
struct Outcome {
  Phase end = Phase::crystal;
  double steps = 0;
  double share_beyond_table = 0;
  /// The last cell as extended XYZ, if it is another solid or the task asks for it.
  std::string cell_xyz = {};

  void for_each_member(const auto& visit) {
    visit("end", end);
    visit("steps", steps);
    visit("share_beyond_table", share_beyond_table);
    visit("cell_xyz", cell_xyz);
  }
};

struct OnePhaseResult : Outcome {
  /// Means for one atom, over blocks of the measurement that are long enough to be independent.
  std::vector<double> volumes_A3 = {};
  std::vector<double> enthalpies_eV = {};
  /// Of the unit cell, over the whole measurement.
  Vector3 edges_A = {};
  /// As in CrystalOrder.
  int sublattice = 0;
  double order = missing;
  double kept_order = missing;
  /// Those that flow through the crystal.
  std::vector<int> molten_sublattices = {};

  double volume_A3() const;
  double enthalpy_eV() const;

  void for_each_member(const auto& visit) {
    Outcome::for_each_member(visit);
    visit("volumes_A3", volumes_A3);
    visit("enthalpies_eV", enthalpies_eV);
    visit("edges_A", edges_A);
    visit("sublattice", sublattice);
    visit("order", order);
    visit("kept_order", kept_order);
    visit("molten_sublattices", molten_sublattices);
  }
};

/// The crystal or the liquid, at constant temperature and pressure.
struct OnePhaseTask {
  static constexpr const char* kind = "one phase";
  using Result = OnePhaseResult;

  Phase start = Phase::crystal;
  CellPlan cell = {};
  /// Of the measurement, which follows the preparation.
  double duration = 0;

  /// No run of it takes longer.
  double longest_duration() const;
  Result run(const Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    cell.for_each_member(visit);
    visit("duration", duration);
  }
};

struct KineticTemperatureResult : Outcome {
  /// 2K/(3N − 3)k_B from the velocities at the ends of steps, over CoupledSample's temperature.
  double ratio = missing;

  void for_each_member(const auto& visit) {
    Outcome::for_each_member(visit);
    visit("ratio", ratio);
  }
};

/// How far the timestep biases the plain kinetic temperature of the liquid, at constant energy.
struct KineticTemperatureTask {
  static constexpr const char* kind = "kinetic temperature";
  static constexpr Phase start = Phase::liquid;
  using Result = KineticTemperatureResult;

  CellPlan cell = {};

  double longest_duration() const;
  Result run(const Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) { cell.for_each_member(visit); }
};

}  // namespace zmelt::protocols
