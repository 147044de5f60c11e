// The symbols, masses and sizes of the chemical elements.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace zmelt::crystal {

/// Letter case does not count. 0 if `symbol` is no element's.
int atomic_number_of(std::string_view symbol);
/// Empty if there is no such element.
std::string symbol_of(int atomic_number);
/// The element that a label such as "O", "O2-", "O_shell", "Si(B)" or "AuS" starts with; 0 if
/// there is none.
int atomic_number_in(std::string_view label);
/// The label's place among the names: the same text, else the same in any letter case, else the
/// only name of the same element.
std::optional<std::size_t> find_element(std::span<const std::string> names, std::string_view label);
/// Names from a file, as a message shows them.
std::string listed(std::span<const std::string> names);

struct FormulaPart {
  int atomic_number = 0;
  double count = 1;
};
/// The parts of "SiO2" or "Si1 O2". Empty if the text is anything else.
std::vector<FormulaPart> parse_formula(std::string_view formula);

/// IUPAC's standard atomic weight or, if there is none, the mass of the longest-lived isotope.
/// Nothing if there is no such element.
std::optional<double> standard_mass_amu(int atomic_number);
/// The radii that NEP potentials rest on, up to plutonium.
std::optional<double> covalent_radius_A(int atomic_number);
/// The element whose standard mass is nearest, if that is within 0.5%; else 0.
int atomic_number_with_mass(double mass_amu);

/// A sentence for the user, if the mass that is used differs from one that a file states, or is far
/// from the element's.
std::optional<std::string> doubt_about_mass(std::string_view element, double used_amu,
                                            std::optional<double> potential_amu,
                                            std::optional<double> structure_amu);

}  // namespace zmelt::crystal
