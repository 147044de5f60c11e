// LAMMPS's pair tables: https://docs.lammps.org/pair_table.html
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "text/line_reader.hpp"

namespace zmelt::potential_files {

/// At least two rows, at rising distances.
struct PairTable {
  std::vector<double> distances_A;
  std::vector<double> energies_eV;
  std::vector<double> forces_eV_per_A;
  /// FPRIME: the force's derivative at the first and the last row.
  std::optional<std::array<double, 2>> force_slopes_eV_per_A2;
};

/// The section that `keyword` opens. Throws InputError.
PairTable read_pair_table(text::LineReader& lines, std::string_view keyword);

}  // namespace zmelt::potential_files
