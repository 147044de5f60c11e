#include "crystal/elements.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

constexpr std::string_view periodic_table =
    "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se "
    "Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb "
    "Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm";

constexpr std::array masses_amu = {
    1.008,  4.0026, 6.94,   9.0122, 10.81,  12.011, 14.007, 15.999, 18.998, 20.180, 22.990, 24.305,
    26.982, 28.085, 30.974, 32.06,  35.45,  39.948, 39.098, 40.078, 44.956, 47.867, 50.942, 51.996,
    54.938, 55.845, 58.933, 58.693, 63.546, 65.38,  69.723, 72.630, 74.922, 78.971, 79.904, 83.798,
    85.468, 87.62,  88.906, 91.224, 92.906, 95.95,  97.907, 101.07, 102.91, 106.42, 107.87, 112.41,
    114.82, 118.71, 121.76, 127.60, 126.90, 131.29, 132.91, 137.33, 138.91, 140.12, 140.91, 144.24,
    144.91, 150.36, 151.96, 157.25, 158.93, 162.50, 164.93, 167.26, 168.93, 173.05, 174.97, 178.49,
    180.95, 183.84, 186.21, 190.23, 192.22, 195.08, 196.97, 200.59, 204.38, 207.2,  208.98, 208.98,
    209.99, 222.02, 223.02, 226.03, 227.03, 232.04, 231.04, 238.03, 237.05, 244.06, 243.06, 247.07};

constexpr std::array covalent_radii_A = {
    0.32, 0.46, 1.20, 0.94, 0.77, 0.75, 0.71, 0.63, 0.64, 0.67, 1.40, 1.25, 1.13, 1.04, 1.10, 1.02,
    0.99, 0.96, 1.76, 1.54, 1.33, 1.22, 1.21, 1.10, 1.07, 1.04, 1.00, 0.99, 1.01, 1.09, 1.12, 1.09,
    1.15, 1.10, 1.14, 1.17, 1.89, 1.67, 1.47, 1.39, 1.32, 1.24, 1.15, 1.13, 1.13, 1.08, 1.15, 1.23,
    1.28, 1.26, 1.26, 1.23, 1.32, 1.31, 2.09, 1.76, 1.62, 1.47, 1.58, 1.57, 1.56, 1.55, 1.51, 1.52,
    1.51, 1.50, 1.49, 1.49, 1.48, 1.53, 1.46, 1.37, 1.31, 1.23, 1.18, 1.16, 1.11, 1.12, 1.13, 1.32,
    1.30, 1.30, 1.36, 1.31, 1.38, 1.42, 2.01, 1.81, 1.67, 1.58, 1.52, 1.53, 1.54, 1.55};

}  // namespace

int atomic_number_of(std::string_view symbol) {
  const auto symbols = text::split_words(periodic_table);
  const auto found = std::ranges::find(symbols, text::lower_case(symbol), text::lower_case);
  return found == symbols.end() ? 0 : static_cast<int>(found - symbols.begin()) + 1;
}

std::string symbol_of(int atomic_number) {
  const auto symbols = text::split_words(periodic_table);
  const bool known = atomic_number >= 1 && atomic_number <= std::ssize(symbols);
  return known ? std::string(symbols[static_cast<std::size_t>(atomic_number - 1)]) : "";
}

int atomic_number_in(std::string_view label) {
  const std::string_view letters = label.substr(0, label.find_first_of("_(+-0123456789"));
  if (const int whole = atomic_number_of(letters); whole != 0 || letters.empty()) {
    return whole;
  }
  // One more capital marks a variant or a site, if the symbol before it is spelled exactly.
  const std::string_view symbol = letters.substr(0, letters.size() - 1);
  const int number = atomic_number_of(symbol);
  return letters.back() >= 'A' && letters.back() <= 'Z' && symbol_of(number) == symbol ? number : 0;
}

std::optional<std::size_t> find_element(std::span<const std::string> names,
                                        std::string_view label) {
  auto found = std::ranges::find(names, label);
  if (found == names.end()) {
    found = std::ranges::find(names, text::lower_case(label), text::lower_case);
  }
  if (const int number = atomic_number_in(label);
      found == names.end() && number != 0 &&
      std::ranges::count(names, number, atomic_number_in) == 1) {
    found = std::ranges::find(names, number, atomic_number_in);
  }
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::string listed(std::span<const std::string> names) {
  std::string list;
  for (const std::string& name : names) {
    list += (list.empty() ? "" : ", ") + text::excerpt(name);
  }
  return list;
}

std::vector<FormulaPart> parse_formula(std::string_view formula) {
  std::vector<FormulaPart> parts;
  const auto take = [&](std::size_t first, std::string_view characters) {
    const std::string_view taken = formula.substr(0, formula.find_first_not_of(characters, first));
    formula.remove_prefix(taken.size());
    return taken;
  };
  for (take(0, " "); !formula.empty(); take(0, " ")) {
    const std::string_view symbol = take(1, "abcdefghijklmnopqrstuvwxyz");
    const std::string_view digits = take(0, "0123456789.");
    parts.push_back(
        {atomic_number_of(symbol), digits.empty() ? 1 : text::parse_number(digits).value_or(0)});
    if (parts.back().atomic_number == 0 || parts.back().count <= 0) {
      return {};
    }
  }
  return parts;
}

std::optional<double> standard_mass_amu(int atomic_number) {
  const bool known = atomic_number >= 1 && atomic_number <= std::ssize(masses_amu);
  return known ? std::optional(masses_amu[static_cast<std::size_t>(atomic_number - 1)])
               : std::nullopt;
}

std::optional<double> covalent_radius_A(int atomic_number) {
  const bool known = atomic_number >= 1 && atomic_number <= std::ssize(covalent_radii_A);
  return known ? std::optional(covalent_radii_A[static_cast<std::size_t>(atomic_number - 1)])
               : std::nullopt;
}

int atomic_number_with_mass(double mass_amu) {
  const auto error = [&](double standard_amu) { return std::abs(mass_amu / standard_amu - 1); };
  const auto* nearest = std::ranges::min_element(masses_amu, {}, error);
  return error(*nearest) < 0.005 ? static_cast<int>(nearest - masses_amu.begin()) + 1 : 0;
}

std::optional<std::string> doubt_about_mass(std::string_view element, double used_amu,
                                            std::optional<double> potential_amu,
                                            std::optional<double> structure_amu) {
  std::vector<std::string> others;
  // Files round a mass, and may be for one isotope.
  for (const auto& [source, mass_amu, tolerance] :
       {std::tuple("the potential", potential_amu, 0.005),
        {"the structure", structure_amu, 0.005},
        {"the periodic table", standard_mass_amu(atomic_number_in(element)), 0.05}}) {
    if (mass_amu && std::abs(used_amu / *mass_amu - 1) > tolerance) {
      others.push_back(fmt::format("{} has {:g}", source, *mass_amu));
    }
  }
  if (others.empty()) {
    return std::nullopt;
  }
  return fmt::format(
      "The mass of {} is taken as {:g} amu, but {}. Check that it is no placeholder. As in LAMMPS, "
      "the pipeline's mass comes first, then the potential's, then the structure's.",
      element, used_amu, fmt::join(others, " and "));
}

}  // namespace zmelt::crystal
