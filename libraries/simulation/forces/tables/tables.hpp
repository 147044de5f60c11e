// A potential's functions of distance as piecewise polynomials, which vector code can evaluate.
#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <optional>
#include <vector>

#include "forces/interactions.hpp"

namespace zmelt::forces {

/// A load that straddles two cache lines takes twice as long, hence the alignment.
using Coefficients = std::vector<float, boost::alignment::aligned_allocator<float, 64>>;

/// Each power's coefficients fit in two AVX-512 registers, so that a look-up is one permute.
inline constexpr std::size_t compact_pieces = 32;
inline constexpr std::size_t compact_degree = 5;
/// Each piece's coefficients fit in one 128-bit load.
inline constexpr std::size_t fine_degree = 3;
static_assert(fine_degree != compact_degree, "the degree tells the two layouts apart");

/// A distance r maps to t = t0 + r·(t1 + r·t2). The nearest whole number to t is the piece, and the
/// rest is the polynomial's argument. A negative t2 makes pieces shorter where atoms are close.
struct Tables {
  std::size_t pieces = 0;
  std::size_t degree = 0;
  /// The tables hold from here to the cutoff.
  double closest_A = 0;
  double t0 = 0;
  double t1 = 0;
  double t2 = 0;
  /// φ(r) in eV, and −φ′(r)/r in eV/Å².
  Coefficients pair_energy = {};
  Coefficients pair_strength = {};
  /// ρ(r), and −ρ′(r)/r. Empty for a pair potential.
  Coefficients density = {};
  Coefficients density_strength = {};

  /// Where a piece has its coefficient of x to this power.
  std::size_t index(std::size_t piece, std::size_t power) const {
    return degree == fine_degree ? piece * (degree + 1) + power : power * pieces + piece;
  }
};

/// Tables for the distances that hot atoms reach; none if so few pieces are not accurate enough.
std::optional<Tables> fit_compact_tables(const Potential& potential, double spacing_A);

/// Tables with as many pieces as accuracy needs, down to where atoms overlap. Throws Error if the
/// potential is too rough for any, or is not finite.
Tables fit_fine_tables(const Potential& potential, double spacing_A,
                       std::size_t fewest_pieces = 256);

/// Fine tables for each kind of pair, as Interactions numbers them.
struct JoinedTables {
  /// Each kind's coefficients follow the last one's, and a piece of zeros ends them. All kinds have
  /// this number of pieces. `closest_A` is the largest of theirs.
  Tables all;
  /// For each kind, its own t0 and t1, and two zeros. It is empty if all have those of `all`.
  Coefficients own_ranges = {};
};

/// Throws as fit_fine_tables does.
JoinedTables fit_joined_tables(const Interactions& interactions, double spacing_A);

}  // namespace zmelt::forces
