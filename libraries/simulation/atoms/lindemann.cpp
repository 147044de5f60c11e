#include "atoms/lindemann.hpp"

#include <algorithm>

namespace zmelt::atoms {
namespace {

/// The first peak of Sample::displacement.
double first_swing(const System& system, double initial_temperature_K) {
  const std::unique_ptr<Simulation> run = system.start(initial_temperature_K, 0, 0);
  double widest = 0;
  for (int step = 0; step < 2000; ++step) {
    run->advance(1);
    const double displacement = run->sample().displacement;
    if (displacement <= widest) {
      break;
    }
    widest = displacement;
  }
  return widest;
}

}  // namespace

// The crystal is warmed in steps until heat, and not the relaxation of a defect, is what moves the
// atoms.
double lindemann_temperature_K(const System& system) {
  constexpr double melting_swing = 0.18 * 0.18;
  double temperature_K = 1;
  for (int attempt = 0; attempt < 12; ++attempt) {
    const double factor = melting_swing / first_swing(system, temperature_K);
    if (factor < 4) {
      return factor * temperature_K;
    }
    temperature_K *= std::min(factor / 2, 1000.0);
  }
  return temperature_K;
}

}  // namespace zmelt::atoms
