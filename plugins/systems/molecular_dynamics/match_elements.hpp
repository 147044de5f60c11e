// Matches the cell's elements to the potential's, and gives each its mass.
#pragma once

#include "crystal/crystal.hpp"
#include "dynamics/model.hpp"

namespace zmelt {

struct MatchedElements {
  /// Those that have atoms.
  std::vector<dynamics::Element> elements;
  /// Of each, in Potential::elements.
  std::vector<std::size_t> places;
  /// Of each, or 0.
  std::vector<int> atomic_numbers;
  /// It names each atom by one of `elements`.
  Snapshot cell;
  std::vector<std::string> warnings;
};

/// Throws InputError.
MatchedElements match_elements(crystal::Crystal crystal, const Potential& potential,
                               const Settings& system);

}  // namespace zmelt
