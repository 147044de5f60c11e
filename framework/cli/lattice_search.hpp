// The lattice of an element, from its potential alone.
#pragma once

#include <optional>

#include "runtime/plugins/catalog.hpp"

namespace zmelt::cli {

struct RestingLattice {
  std::string type;
  double constant_A = 0;
  double energy_per_atom_eV = 0;
};

/// Of these types, the one with the lowest energy at rest; none if the potential binds none.
/// `system` has a lattice with only its element, and `origin` is the file that errors name.
std::optional<RestingLattice> find_resting_lattice(const runtime::Catalog& catalog, Value system,
                                                   const std::vector<std::string>& types,
                                                   double cutoff_A, const std::string& origin);

}  // namespace zmelt::cli
