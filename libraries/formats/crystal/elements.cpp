#include "crystal/elements.hpp"

#include <algorithm>

#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

constexpr std::string_view periodic_table =
    "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se "
    "Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb "
    "Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm";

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

}  // namespace zmelt::crystal
