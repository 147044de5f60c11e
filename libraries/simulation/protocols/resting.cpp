#include "protocols/resting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "atoms/vectors.hpp"

namespace zmelt::protocols {

// The crystal is scaled in small steps, since a potential may be meaningless far from its minimum.
RestingCrystal rest_at(double pressure_GPa, const UnitCell& unit, const Repeats& repeats,
                       const std::function<CellEvaluation(const Snapshot&)>& evaluate) {
  const auto excess_GPa = [&](double strain) {
    return mean_pressure_GPa(
               evaluate(unit.repeated(repeats, atoms::scaled(unit.edges_A, std::exp(strain))))) -
           pressure_GPa;
  };
  double before_GPa = excess_GPa(0);
  const double step = before_GPa > 0 ? 0.02 : -0.02;
  for (int steps = 1; steps <= 60; ++steps) {
    const double now_GPa = excess_GPa(steps * step);
    if ((now_GPa > 0) != (before_GPa > 0)) {
      return {
          atoms::scaled(unit.edges_A, std::exp(step * (steps - now_GPa / (now_GPa - before_GPa)))),
          (before_GPa - now_GPa) / (3 * step)};
    }
    before_GPa = now_GPa;
  }
  throw Error(
      fmt::format("at rest, the crystal has this pressure at no size from {:.2g} to {:.2g} "
                  "times the given one",
                  std::exp(std::min(60 * step, 0.0)), std::exp(std::max(60 * step, 0.0))));
}

}  // namespace zmelt::protocols
