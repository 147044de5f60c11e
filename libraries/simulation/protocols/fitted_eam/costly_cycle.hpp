// A costly potential less its fitted EAM, from one switch from the fit to the potential, and one
// back. That is exact however poor the fit, if the switches are slow. See switching/cycle.hpp.
#pragma once

#include "fitted_eam/series.hpp"

namespace zmelt::fitted_eam {

/// Energies are for one atom. A difference is the costly potential's value less the fit's.
struct CostlyCycleResult : Effort {
  switching::Fault fault = switching::Fault::none;
  /// The difference of the Helmholtz energies, from the switch to the costly potential and from the
  /// switch back.
  double forward_eV = missing;
  double backward_eV = missing;
  /// Of the mean energy and pressure, each in its own potential's ensemble.
  double energy_difference_eV = missing;
  double pressure_difference_GPa = missing;

  double helmholtz_difference_eV() const { return (forward_eV + backward_eV) / 2; }
  double dissipation_eV() const { return (forward_eV - backward_eV) / 2; }

  void for_each_member(const auto& visit) {
    Effort::for_each_member(visit);
    visit("fault", fault);
    visit("forward_eV", forward_eV);
    visit("backward_eV", backward_eV);
    visit("energy_difference_eV", energy_difference_eV);
    visit("pressure_difference_GPa", pressure_difference_GPa);
  }
};

struct CostlyCycleTask {
  static constexpr const char* kind = "costly cycle";
  /// Of the fit alone, for its means.
  static constexpr std::size_t samples = 24;
  using Result = CostlyCycleResult;

  /// A crystal or a liquid.
  protocols::Phase start = protocols::Phase::crystal;
  protocols::CellPlan cell = {};
  /// Of one switch, in thermal times.
  double duration = 0;
  /// Tasks that differ in it are independent.
  int repeat = 0;

  /// In the costly potential, between the two switches.
  double rest_duration() const { return duration / 2; }
  double costly_duration() const { return 2 * duration + rest_duration(); }
  /// The material must have a fit. An interrupted task starts again.
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    cell.for_each_member(visit);
    visit("duration", duration);
    visit("repeat", repeat);
  }
};

}  // namespace zmelt::fitted_eam
