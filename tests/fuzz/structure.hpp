#pragma once

#include "crystal/structure_file.hpp"
#include "fuzz.hpp"

namespace zmelt::fuzz {

/// Runs one format's reader, and then the reader that recognises formats.
inline int parse_structure(const std::uint8_t* bytes, std::size_t size,
                           crystal::Crystal (*reader)(text::LineReader&)) {
  for (const auto read : {reader, &crystal::read_structure}) {
    parse_lines(bytes, size, [read](text::LineReader& lines) {
      const crystal::Crystal cell = read(lines);
      require(all_finite(cell.box_A) && std::ranges::min(cell.box_A) > 0);
      require(!cell.positions_A.empty() && std::ranges::all_of(cell.positions_A, all_finite));
      require(cell.species_of_atom.size() == cell.positions_A.size() &&
              std::ranges::max(cell.species_of_atom) + 1 == cell.species.size());
      for (const crystal::Species& species : cell.species) {
        require(species.element.empty() || crystal::is_element_label(species.element));
        require(species.mass_amu.value_or(1) > 0);
      }
      require(std::isfinite(crystal::measure_spacing(cell).typical_A));
    });
  }
  return 0;
}

}  // namespace zmelt::fuzz
