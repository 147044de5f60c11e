// The melting curve: each point's estimates, its triple points, and Simon's form of it.
#pragma once

#include <variant>

#include "diagram.hpp"
#include "goal.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::free_energy {

struct Point : CurvePoint {
  /// Nothing if no crystal was found to melt.
  std::optional<Melting> melting = {};
  Interval liquid_volume_A3 = {};
  Interval slope_K_per_GPa = {};
};

Point point_at(const Survey& survey, double pressure_GPa);

/// Evenly spaced from the lowest wanted pressure to the highest; only one if those are equal.
std::vector<double> pressure_grid(const Goal& goal);

/// Where the crystal that melts changes.
struct TriplePoint {
  /// The crystals at lower and at higher pressures.
  std::array<std::size_t, 2> crystals = {};
  Interval pressure_GPa = {};
  Interval temperature_K = {};
};
std::vector<TriplePoint> triple_points(const Survey& survey, const Goal& goal);

/// T_m = T₀·(1 + P/a)^b.
struct Simon {
  Interval zero_pressure_K = {};
  Interval pressure_scale_GPa = {};
  Interval exponent = {};
};
/// Unless one crystal melts throughout, and the form stays within the curve's band, it gives the
/// cause.
std::variant<Simon, std::string> fit_simon(const Survey& survey, const Goal& goal);

}  // namespace zmelt::free_energy
