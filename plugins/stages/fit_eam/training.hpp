// The tasks that make cells, and evaluate them with the costly potential.
#pragma once

#include "fitted_eam/sampling.hpp"

namespace zmelt::fit_eam {

struct TrainingCell {
  /// It sets the scale of errors in the energy and the pressure.
  double temperature_K = 0;
  Vector3 box_A = {};
  /// In the order of UnitCell::repeated.
  std::vector<Vector3> positions_A = {};
  /// The costly potential's.
  double energy_eV = 0;
  std::vector<Vector3> forces_eV_per_A = {};
  /// Along each axis.
  Vector3 pressures_GPa = {};

  /// Of one component.
  double rms_force_eV_per_A() const;

  void for_each_member(const auto& visit) {
    visit("temperature_K", temperature_K);
    visit("box_A", box_A);
    visit("positions_A", positions_A);
    visit("energy_eV", energy_eV);
    visit("forces_eV_per_A", forces_eV_per_A);
    visit("pressures_GPa", pressures_GPa);
  }
};

struct TrainingResult : fitted_eam::Effort {
  std::vector<TrainingCell> cells = {};

  void for_each_member(const auto& visit) {
    Effort::for_each_member(visit);
    visit("cells", cells);
  }
};

struct RattleResult : TrainingResult {
  /// Of the crystal at rest.
  double volume_A3 = 0;
  double bond_A = 0;
  double bulk_modulus_GPa = 0;
  /// Of the first atom, as its field far away shows it. It is 0 unless forces have an endless
  /// range.
  double charge_e = 0;

  void for_each_member(const auto& visit) {
    TrainingResult::for_each_member(visit);
    visit("volume_A3", volume_A3);
    visit("bond_A", bond_A);
    visit("bulk_modulus_GPa", bulk_modulus_GPa);
    visit("charge_e", charge_e);
  }
};

/// Before there is a fit: the crystal near its size at rest, with its atoms moved at random.
struct RattleTask {
  static constexpr const char* kind = "rattle";
  using Result = RattleResult;

  double pressure_GPa = 0;
  protocols::Repeats repeats = {};

  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("pressure_GPa", pressure_GPa);
    visit("repeats", repeats);
  }
};

/// Cells of one phase from a fit. Their boxes are fixed, so that a poor fit can neither boil nor
/// collapse.
struct TrainingTask {
  static constexpr const char* kind = "training";
  using Result = TrainingResult;

  protocols::Phase start = protocols::Phase::crystal;
  std::vector<protocols::CellPlan> plans = {};
  /// For each plan.
  std::size_t samples = 0;
  /// Tasks that differ in it are independent.
  int round = 0;

  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    visit("plans", plans);
    visit("samples", samples);
    visit("round", round);
  }
};

}  // namespace zmelt::fit_eam
