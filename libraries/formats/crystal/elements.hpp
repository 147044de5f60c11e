// The symbols and masses of the chemical elements.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace zmelt::crystal {

/// Letter case does not count. 0 if `symbol` is no element's.
int atomic_number_of(std::string_view symbol);
/// Empty if there is no such element.
std::string symbol_of(int atomic_number);
/// The element that a label such as "O", "O2", "O_shell" or "Si(B)" starts with; 0 if there is
/// none.
int atomic_number_in(std::string_view label);
/// IUPAC's standard atomic weight or, if there is none, the mass of the longest-lived isotope.
/// Nothing if there is no such element.
std::optional<double> standard_mass_amu(int atomic_number);

/// A sentence for the user, if the mass that is used differs from one that a file states, or is far
/// from the element's.
std::optional<std::string> doubt_about_mass(std::string_view element, double used_amu,
                                            std::optional<double> potential_amu,
                                            std::optional<double> structure_amu);

}  // namespace zmelt::crystal
