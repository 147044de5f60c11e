// Why a phase has no G, or a pressure no melting point.
#pragma once

#include "survey.hpp"

namespace zmelt::free_energy {

struct Cause {
  /// A clause, such as "bcc does not last at any temperature from 660 to 1320 K".
  std::string words;
  /// False if it is a fact about the potential, and true if the simulations fell short.
  bool is_failure = false;
  /// What a crystal turned into, as extended XYZ.
  std::string transformed_xyz = {};
};

/// For a phase whose range is empty at this pressure.
Cause why_no_gibbs_energy(const Survey& survey, std::size_t phase, double pressure_GPa);
/// For a crystal that a fitted EAM leaves undecided.
Cause what_probe_showed(const Survey& survey, std::size_t crystal, double pressure_GPa);
Cause why_no_melting_point(const Survey& survey, double pressure_GPa);

}  // namespace zmelt::free_energy
