// Conversions to ps, K, eV and GPa (CODATA 2018).
#pragma once

namespace zmelt::text {

inline constexpr double eV_per_K = 8.617333262e-5;
inline constexpr double eV_per_J = 1 / 1.602176634e-19;
inline constexpr double eV_per_hartree = 27.211386245988;
inline constexpr double eV_per_kJ_mol = 1000 * eV_per_J / 6.02214076e23;
inline constexpr double eV_per_kcal_mol = 4.184 * eV_per_kJ_mol;
inline constexpr double GPa_per_bar = 1e-4;
inline constexpr double GPa_per_atm = 1.01325e-4;

}  // namespace zmelt::text
