#include "lammps_types.hpp"

#include <fmt/format.h>

#include <cmath>

#include "crystal/elements.hpp"

namespace zmelt::lammps {

std::vector<AtomType> with_masses_and_charges(std::span<const crystal::AtomType> types,
                                              const Settings& system) {
  const auto masses_amu = crystal::numbers_by_type(system, "masses_amu", types);
  const auto charges_e = crystal::numbers_by_type(system, "charges_e", types);
  std::vector<AtomType> made;
  for (std::size_t type = 0; type < types.size(); ++type) {
    const std::string& element = types[type].element;
    const crystal::Species in_file = types[type].in_structure.value_or(crystal::Species());
    const double standard_amu =
        crystal::standard_mass_amu(types[type].atomic_number).value_or(missing);
    const double mass_amu = masses_amu[type].value_or(in_file.mass_amu.value_or(standard_amu));
    if (system.has("charges_e") && !charges_e[type]) {
      system.fail("charges_e", fmt::format("{} has no charge; give 0 if it has none", element));
    }
    if (!charges_e[type] && std::isnan(in_file.charge_e)) {
      system.fail("structure", fmt::format("the atoms of {} have different charges; give one for "
                                           "each element in \"charges_e\"",
                                           element));
    }
    made.push_back({element, mass_amu, charges_e[type].value_or(in_file.charge_e),
                    masses_amu[type].has_value(), in_file.mass_amu, types[type].atomic_number});
  }
  return made;
}

}  // namespace zmelt::lammps
