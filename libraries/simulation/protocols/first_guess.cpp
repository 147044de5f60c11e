#include "protocols/first_guess.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/vectors.hpp"

namespace zmelt::protocols {
namespace {

constexpr double heating_duration = 4;
constexpr double sizing_duration = 48;
/// A perfect crystal melts within a few picoseconds at about this many times T_m.
constexpr double superheating = 1.2;

}  // namespace

void require_crystal_or_liquid(const Outcome& outcome, double temperature_K) {
  if (outcome.end == Phase::gas) {
    throw SearchFailure{
        fmt::format("the liquid boils near {:.0f} K, so the crystal sublimes; raise the pressure",
                    temperature_K)};
  }
  if (outcome.end == Phase::other_solid) {
    throw SearchFailure{fmt::format("the crystal is unstable, or turns into another, near {:.0f} "
                                    "K; check the lattice and its ratios",
                                    temperature_K),
                        outcome.cell_xyz};
  }
}

// The temperature rises in steps, and is then bisected. Each step starts afresh, since some
// crystals are stable only when they are hot.
CellPlan guess_melting_point(const UnitCell& unit, CellPlan plan, const OnePhaseRunner& run) {
  double solid_K = 0;
  double fluid_K = HUGE_VAL;
  bool was_crystal = false;
  Outcome hottest_solid;
  Phase fluid = Phase::liquid;
  double temperature_K = plan.temperature_K / 2;
  for (int step = 0; fluid_K > 1.07 * solid_K; ++step) {
    if (solid_K == 0 && step == 8) {
      throw SearchFailure{fluid == Phase::gas
                              ? "the crystal boils or breaks at any temperature; raise the pressure"
                              : "the crystal is unstable: it melts at any temperature"};
    }
    if (step == 30) {
      throw SearchFailure{fmt::format("the crystal does not melt, even at {:.3g} K", solid_K)};
    }
    const OnePhaseResult found = run({Phase::crystal, plan.at(temperature_K), heating_duration});
    double factor = 1.3;
    if (found.end == Phase::crystal) {
      was_crystal = true;
      plan = plan.with_edges(unit.symmetric_edges_A(found.edges_A));
      // Lindemann's rule: −ln(order) rises as T, and the order is near a half at T_m.
      factor = std::clamp(std::log(0.55) / std::log(std::min(found.kept_order, 0.99)), 1.2, 2.0);
    } else if (found.end == Phase::other_solid) {
      const double scale = std::cbrt(found.volume_A3() / unit.volume_per_atom_A3(plan.edges_A));
      plan = plan.with_edges(atoms::scaled(plan.edges_A, scale));
    }
    if (found.end == Phase::liquid || found.end == Phase::gas) {
      fluid = found.end;
      fluid_K = temperature_K;
    } else {
      hottest_solid = static_cast<const Outcome&>(found);
      solid_K = temperature_K;
    }
    temperature_K = solid_K == 0          ? fluid_K / 3
                    : std::isinf(fluid_K) ? factor * solid_K
                                          : std::sqrt(solid_K * fluid_K);
  }
  if (!was_crystal) {
    require_crystal_or_liquid(hottest_solid, solid_K);
  }
  return plan.at(std::sqrt(solid_K * fluid_K) / superheating);
}

std::optional<SizedCrystal> size_crystal(const UnitCell& unit, const CellPlan& plan,
                                         const OnePhaseRunner& run) {
  const OnePhaseResult found = run({Phase::crystal, plan, sizing_duration});
  require_crystal_or_liquid(found, plan.temperature_K);
  if (found.end != Phase::crystal) {
    return std::nullopt;
  }
  SizedCrystal sized{plan.with_edges(unit.symmetric_edges_A(found.edges_A)), found.order,
                     found.enthalpy_eV()};
  sized.plan.sublattice = found.sublattice;
  return sized;
}

}  // namespace zmelt::protocols
