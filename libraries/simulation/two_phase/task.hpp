// One simulation of the search for a melting point, and what it finds. Both are stored as values.
// Durations are in thermal times; see scales.hpp.
#pragma once

#include <string>
#include <vector>

#include "two_phase/unit_cell.hpp"

namespace zmelt::two_phase {

/// What a cell starts as, or ends as.
enum class Contents { crystal, liquid, both, other_solid, gas };

/// A two-phase run reports its temperature for each block of this many thermal times.
inline constexpr double block_duration = 4;

struct Task {
  /// The crystal, the liquid or both.
  Contents start = Contents::crystal;
  double pressure_GPa = 0;
  /// Of the bath. A two-phase run leaves the bath once it is prepared.
  double temperature_K = 0;
  /// Of the unit cell.
  Vector3 edges_A = {};
  Repeats repeats = {};
  /// Of the measurement, which follows the preparation.
  double duration = 0;
  /// For a two-phase run: the order of the warm crystal, and the replica's number.
  double crystal_order = 0;
  int replica = 0;
  /// For a run that melts atoms: the sublattice whose order tells the crystal from the liquid.
  int sublattice = 0;

  static Task from(const Value& value);
  Value value() const;
};

/// Means over the measurement, for one atom where that applies.
struct Result {
  Contents end = Contents::crystal;
  double steps = 0;
  double share_beyond_table = 0;
  /// Of a run of one phase. The order is the warm crystal's, and `kept_order` is its share of the
  /// ideal crystal's.
  Vector3 edges_A = {};
  double volume_A3 = missing;
  double energy_eV = missing;
  double order = missing;
  double kept_order = missing;
  /// Those two are of this sublattice, which scatters most strongly.
  int sublattice = 0;
  /// The sublattices that flow through the crystal.
  std::vector<int> molten_sublattices = {};

  /// Of a two-phase run, for each block.
  double block_ps = missing;
  std::vector<double> temperatures_K = {};
  /// The pressure across the cell, less that along it.
  double stress_GPa = missing;
  /// At the end, with the warm crystal's order as 1.
  double crystal_share = missing;
  Vector3 box_A = {};
  std::vector<double> order_along_z = {};
  /// x, y, z and the order of each atom. Only the first replicas keep them.
  std::vector<double> atoms = {};

  static Result from(const Value& value);
  Value value() const;
};

}  // namespace zmelt::two_phase
