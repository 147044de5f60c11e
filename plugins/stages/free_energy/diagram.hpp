// The phase diagram that the fitted surfaces give.
#pragma once

#include <functional>

#include "survey.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::free_energy {

/// Two phases, as places in the survey's, that have one G. The first is the stable one below.
struct Transition {
  std::size_t from = 0;
  std::size_t to = 0;
  double temperature_K = missing;
  double pressure_GPa = 0;
};

/// All that lie within both phases' ranges, from the coldest on.
std::vector<Transition> transitions_at(const Survey& survey, double pressure_GPa);
/// Of the phases whose ranges have this temperature, the one with the lowest G.
std::optional<std::size_t> stable_phase(const Survey& survey, double temperature_K,
                                        double pressure_GPa, bool only_crystals = false);
/// Whether no third phase has a lower G there.
bool is_stable(const Survey& survey, const Transition& transition);

/// The hottest point at which a crystal is known to be more stable than the liquid.
struct Melting : Transition {
  /// If not, a range ends there, and T_m lies beyond it.
  bool is_found = false;
  bool lies_higher = false;
};
/// Nothing unless a crystal and the liquid each have a G at this pressure.
std::optional<Melting> melting_at(const Survey& survey, double pressure_GPa);

/// The second phase's G less the first's, and its standard error.
struct Gap {
  double value_eV = missing;
  double error_eV = missing;
};
Gap gap_between(const Survey& survey, std::size_t first, std::size_t second, double temperature_K,
                double pressure_GPa);

/// A surface for each phase, or null for one that is not needed.
using Surfaces = std::vector<const helmholtz::Surface*>;
/// Where the two phases cross on these surfaces, by Newton's method from the given transition.
double crossing_K(const Surfaces& surfaces, const Transition& near);
/// Quantities that depend on these phases' surfaces, with the errors of the fits carried through.
std::vector<Interval> with_intervals(
    const Survey& survey, const std::vector<std::size_t>& phases,
    const std::function<std::vector<double>(const Surfaces&)>& quantities);
/// The same for a transition's temperature, and quicker.
Interval temperature_K(const Survey& survey, const Transition& transition);

}  // namespace zmelt::free_energy
