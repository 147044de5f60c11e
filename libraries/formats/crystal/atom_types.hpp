// Which atom is which element. Both systems decide it here.
//
// Atoms come in numbered types, as in LAMMPS. A structure's labels, the setting "elements" and the
// potential each state what a type is, and a type about which they disagree is refused. A file's
// title and masses are hints. They identify a type that nothing else does. One that points to
// another of the cell's elements shows that types are swapped, which is refused. Any other draws a
// warning.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "crystal/crystal.hpp"

namespace zmelt::crystal {

struct AtomType {
  /// From "elements" or the structure's label, or else "X" or "X2". No two types have the same.
  std::string element;
  /// 0 if nothing shows it.
  int atomic_number = 0;
  /// Nothing if the type has no atoms.
  std::optional<Species> in_structure = {};
};

/// What the potential takes a type for.
struct ElementClaim {
  std::size_t type = 0;
  int atomic_number = 0;
  /// The setting that says so, and what to do if the structure disagrees.
  std::string key;
  std::string remedy;
};
using ClaimsFor = std::function<std::vector<ElementClaim>(std::size_t types)>;

struct TypedCell {
  /// Type 1 comes first.
  std::vector<AtomType> types;
  /// It names each atom by its type's element.
  Snapshot cell;
  std::vector<std::string> warnings = {};
};

/// The settings "elements" and "masses_amu" of a system.
std::vector<Setting> type_settings();
/// Throws InputError.
TypedCell assign_types(const Crystal& crystal, const Settings& system, const ClaimsFor& claims_for);
/// For each type, the number that a setting such as "masses_amu" gives it, if any.
std::vector<std::optional<double>> numbers_by_type(const Settings& system, const char* key,
                                                   std::span<const AtomType> types);

/// What the structure alone shows: the species' label, else its title's or its mass's element.
std::string evident_element(const Species& species);

}  // namespace zmelt::crystal
