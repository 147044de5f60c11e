#include "atoms/drift.hpp"

#include <fmt/format.h>

#include <cmath>

#include "zmelt/error.hpp"

namespace zmelt::atoms {

constexpr const char* advice_opening = ". Is the timestep";

Setting drift_limit_setting() {
  return setting::number("energy_drift_limit",
                         "A run fails once its total energy has moved by this fraction of its "
                         "initial kinetic energy.")
      .above(0)
      .at_most(0.5)
      .by_default(usual_drift_limit)
      .advisory();
}

std::optional<std::string> excessive_drift(double now_eV, double first_eV, double kinetic_eV,
                                           double limit, double leniency) {
  const double drift_eV = now_eV - first_eV;
  // A crystal at rest has no kinetic energy to measure rounding errors against.
  const double rounding_eV = 1e-5 * std::abs(first_eV) + 1e-9;
  if (std::abs(drift_eV) <= leniency * limit * kinetic_eV + rounding_eV) {
    return std::nullopt;
  }
  return fmt::format(
      "the total energy has drifted by {:.3g} eV, which is {:.3g} of the "
      "kinetic energy, and \"energy_drift_limit\" is {}",
      drift_eV, std::abs(drift_eV) / kinetic_eV, limit);
}

void blow_up(std::int64_t step, const std::string& symptom, double timestep_ps) {
  throw Error(fmt::format("the run blew up by step {}: {}{} of {:g} fs too long?", step, symptom,
                          advice_opening, 1000 * timestep_ps));
}

std::string without_timestep_advice(const std::string& message) {
  return message.substr(0, message.rfind(advice_opening));
}

}  // namespace zmelt::atoms
