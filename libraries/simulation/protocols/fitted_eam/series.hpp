// A costly potential less its fitted EAM, from cells of the fit alone. With ΔU the difference of
// their energies, that of the Helmholtz energies is
//     ΔF = ⟨ΔU⟩ − var(ΔU)/2k_B·T + …
// Alfè, Gillan and Price, J. Chem. Phys. 116, 6170.
#pragma once

#include "fitted_eam/sampling.hpp"
#include "switching/cycle.hpp"

namespace zmelt::fitted_eam {

/// Energies are for one atom. A difference is the costly potential's value less the fit's.
struct Comparison {
  double fit_energy_eV = 0;
  double fit_pressure_GPa = 0;
  double difference_eV = 0;
  /// Along each axis.
  Vector3 differences_GPa = {};

  void for_each_member(const auto& visit) {
    visit("fit_energy_eV", fit_energy_eV);
    visit("fit_pressure_GPa", fit_pressure_GPa);
    visit("difference_eV", difference_eV);
    visit("differences_GPa", differences_GPa);
  }
};

struct SeriesResult : Effort {
  switching::Fault fault = switching::Fault::none;
  /// Of independent cells. There are none after a fault.
  std::vector<Comparison> samples = {};

  void for_each_member(const auto& visit) {
    Effort::for_each_member(visit);
    visit("fault", fault);
    visit("samples", samples);
  }
};

struct SeriesTask {
  static constexpr const char* kind = "series";
  static constexpr std::size_t samples = 24;
  using Result = SeriesResult;

  /// A crystal or a liquid.
  protocols::Phase start = protocols::Phase::crystal;
  protocols::CellPlan cell = {};
  /// Tasks that differ in it are independent.
  int repeat = 0;

  /// The material must have a fit.
  Result run(const protocols::Material& material, RunControl& control) const;

  void for_each_member(const auto& visit) {
    visit("start", start);
    cell.for_each_member(visit);
    visit("repeat", repeat);
  }
};

/// Whether evenly spaced cells, which started from this plan, have all been of the phase.
switching::Fault fault_in(std::span<const Snapshot> cells, protocols::Phase phase,
                          const protocols::UnitCell& unit, const protocols::CellPlan& plan);

}  // namespace zmelt::fitted_eam
