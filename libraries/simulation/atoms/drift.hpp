// The test that a run has not blown up: what should be conserved must stay nearly constant.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "zmelt/setting.hpp"

namespace zmelt::atoms {

inline constexpr double usual_drift_limit = 0.02;

/// A system's setting "energy_drift_limit".
Setting drift_limit_setting();

/// The symptom, if a finite energy has moved by more than `leniency` times `limit` times the
/// kinetic energy.
std::optional<std::string> excessive_drift(double now_eV, double first_eV, double kinetic_eV,
                                           double limit, double leniency = 1);

/// Throws Error.
[[noreturn]] void blow_up(std::int64_t step, const std::string& symptom, double timestep_ps);
/// A message without the question about the timestep that `blow_up` ends with, for a caller that
/// knows a likelier cause.
std::string without_timestep_advice(const std::string& message);

}  // namespace zmelt::atoms
