// The two references, and their Helmholtz energies for one atom. See Freitas, Asta
// and de Koning, Comput. Mater. Sci. 112, 333, and Paula Leite et al., J. Chem. Phys. 145, 194101.
#pragma once

#include "zmelt/switching.hpp"

namespace zmelt::switching {

struct KnownReference {
  Reference reference;
  double helmholtz_eV = 0;
};

/// Uhlenbeck and Ford's fluid has the energy p·k_B·T. Its excess free energy depends only on p and
/// on the reduced density x = (πσ²)^(3/2)/2v.
inline constexpr double fluid_stiffness = 100;
inline constexpr double fluid_density = 0.4;
inline constexpr double fluid_excess_in_kT = 11.37156;

/// Both are for the cell's volume and elements. `width_A` is the RMS displacement of an atom on its
/// spring, along one axis.
KnownReference einstein_crystal(const SwitchingSystem& system, const Snapshot& cell,
                                double temperature_K, double width_A);
KnownReference uhlenbeck_ford_fluid(const SwitchingSystem& system, const Snapshot& cell,
                                    double temperature_K);

/// A periodic crystal lacks the vibrations of the longest wavelength, and so do the springs. This
/// adds the real crystal's in place of the springs', for one atom and in k_B·T. `vibration_A` is
/// the real crystal's RMS displacement along one axis.
double finite_size_term(double width_A, double vibration_A, double atoms);

}  // namespace zmelt::switching
