// A phase's Helmholtz energy in a fixed box, from one switch to its potential and one back to the
// reference. The work of the first is too high by its dissipation, and that of the second, with its
// sign turned, is too low by as much. So their mean is right.
#pragma once

#include "protocols/phase.hpp"

namespace zmelt::switching {

/// What makes a cycle worthless.
enum class Fault { none, atoms_hop, crystal_changes, liquid_freezes, liquid_tears };

constexpr std::array<const char*, 5> names_of(Fault /*unused*/) {
  return {"none", "atoms leave their sites", "the crystal melts or turns into another",
          "the liquid freezes or hardly flows", "the liquid tears open"};
}

inline constexpr double usual_reference_zone = 0.125;

/// Energies are for one atom.
struct CycleResult {
  Fault fault = Fault::none;
  double steps = 0;
  /// The reference's Helmholtz energy, with the terms that no switch measures.
  double reference_eV = 0;
  /// The phase's Helmholtz energy, from the switch to the reference and from that away from it.
  double forward_eV = missing;
  double backward_eV = missing;
  /// The mean of U − U_ref over parts of each switch, at these λ.
  std::vector<double> lambdas = {};
  std::vector<double> forward_path_eV = {};
  std::vector<double> backward_path_eV = {};

  double helmholtz_eV() const { return (forward_eV + backward_eV) / 2; }
  double dissipation_eV() const { return (backward_eV - forward_eV) / 2; }
  /// For further cycles of this phase.
  double fitting_reference_zone(double temperature_K) const;

  void for_each_member(const auto& visit) {
    visit("fault", fault);
    visit("steps", steps);
    visit("reference_eV", reference_eV);
    visit("forward_eV", forward_eV);
    visit("backward_eV", backward_eV);
    visit("lambdas", lambdas);
    visit("forward_path_eV", forward_path_eV);
    visit("backward_path_eV", backward_path_eV);
  }
};

struct CycleTask {
  static constexpr const char* kind = "cycle";
  using Result = CycleResult;

  /// A crystal or a liquid.
  protocols::Phase start = protocols::Phase::crystal;
  protocols::CellPlan cell = {};
  /// As in StateResult. Only a crystal needs it.
  double einstein_width_A = 0;
  /// Within this distance of λ = 1, a switch has slowed to its least speed.
  double reference_zone = usual_reference_zone;
  /// Of one switch, in thermal times.
  double duration = 0;
  /// Cycles that differ in it are independent.
  int repeat = 0;

  double expected_duration() const;
  /// The material's system must be able to switch. An interrupted cycle starts again.
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    cell.for_each_member(visit);
    visit("einstein_width_A", einstein_width_A);
    visit("reference_zone", reference_zone);
    visit("duration", duration);
    visit("repeat", repeat);
  }
};

}  // namespace zmelt::switching
