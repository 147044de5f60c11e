// What a crystal is called, from its atoms alone.
#pragma once

#include <string>

#include "protocols/unit_cell.hpp"

namespace zmelt::protocols {

struct CrystalName {
  /// "fcc", "bcc", "hcp", "sc" or "diamond", or for a compound "rock-salt", "B2" or "zinc-blende".
  /// Empty for any other.
  std::string structure;
  /// "Zr" or "Ni3Al". Empty if the input names no element.
  std::string formula;
  std::size_t sites = 0;

  /// "bcc Zr", or "Ni3Al with 4 atoms in its cell".
  std::string in_words() const;
};

CrystalName name_crystal(const UnitCell& unit);

}  // namespace zmelt::protocols
