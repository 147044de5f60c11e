// Stillinger-Weber parameters in LAMMPS's format: https://docs.lammps.org/pair_sw.html
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "text/line_reader.hpp"

namespace zmelt::potential_files {

/// The names are the format's.
struct SwEntry {
  double epsilon_eV = 0;
  double sigma_A = 0;
  double a = 0;
  double lambda = 0;
  double gamma = 0;
  double cos_theta0 = 0;
  double A = 0;
  double B = 0;
  double p = 0;
  double q = 0;
  double tolerance = 0;

  /// a·σ, or less if a tolerance lets the last, tiny part of the tail be left out.
  double cutoff_A() const;
};

struct SwFile {
  /// In the order of first appearance.
  std::vector<std::string> elements;
  /// By the places of the central atom's element and of its two neighbours'. The entry (i, j, j)
  /// also serves the pair of i and j.
  std::map<std::array<std::size_t, 3>, SwEntry> entries;

  /// Throws Error if there is none.
  const SwEntry& entry(std::size_t i, std::size_t j, std::size_t k) const;
};

/// Throws InputError.
SwFile read_sw_file(text::LineReader& lines);

}  // namespace zmelt::potential_files
