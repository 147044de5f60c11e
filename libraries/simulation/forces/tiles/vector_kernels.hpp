// The vector force kernel: one run at a time, with a tile of atom pairs in each register.
//
// Tiles. Atoms sit in clusters of four (cell.hpp, clusters.hpp). A tile is the 4 × 4 pairs of two
// clusters: one AVX-512 register, two AVX2 registers or four portable ones. Its atoms come from
// contiguous memory, so there are no gathers. The idea is that of Páll and Hess, Comput. Phys.
// Commun. 184, 2641 (2013). Each cluster gathers its forces in whole registers, which are summed
// across lanes only once a step.
//
// Coordinates. A position is a 32-bit fraction of the period, so integer subtraction gives the
// nearest image. The period is the box or, where the box is shorter than two cutoffs, the least
// multiple of it that is not; the atoms are then repeated once for each image of the box.
//
// The list. Each atom is given a small sphere around where it is heading. Each cluster lists the
// earlier clusters with a sphere within the cutoff of one of its own, and the list is made anew as
// soon as any atom is outside its sphere, so no pair is ever missed. Tiles are summed in a fixed
// order and pairs beyond the cutoff add exactly zero. The list is therefore only a cache: no bit of
// a result depends on the spheres or on when it was made.
//
// Potentials. tile_loop-inl.hpp is the one pair loop. It is given a sum (forces, energies or
// densities; tile_sums-inl.hpp) over a formula: inverse powers or compact tables, which are
// evaluated in the loop (formulas-inl.hpp), or fine tables, which are evaluated beforehand
// (packed_pairs-inl.hpp).
//
// Elements. Fine tables are read from a different place for each lane anyway, so each lane can have
// the table of its own two elements. A cell with several elements always uses them, and its
// clusters mix the elements, which keeps them as small as in a pure crystal.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "forces/cell.hpp"
#include "forces/interactions.hpp"
#include "forces/tables/tables.hpp"
#include "vector_target/vector_target.hpp"

namespace zmelt::forces {

/// What all runs of one system share.
struct VectorPlan {
  /// The potential must outlive the plan. Throws Error if it cannot be tabulated. The plan serves
  /// any target, and is fastest on this one.
  VectorPlan(const Cell& of_cell, Interactions of_interactions, VectorTarget target);

  /// The same, for the pairs within a shorter cutoff.
  VectorPlan within(double shorter_A) const;

  /// Keeps the tables. A kernel can follow only if `images` and `all_pairs` stay the same.
  void set_cell(const Cell& new_cell);

  /// The most memory that one run's kernel takes.
  double bytes_per_run() const;

  bool cubic() const { return period_A[0] == period_A[1] && period_A[0] == period_A[2]; }

  Cell cell;
  Interactions interactions;
  double cutoff_A = 0;
  /// For each kind of pair.
  std::vector<double> energies_at_cutoff_eV;
  Vector3 period_A = {};
  /// Each image's shift, in fractions of the period. The first is no shift.
  std::vector<std::array<std::uint32_t, 3>> images;
  /// In a small cell nearly every tile would be listed, so neither lists nor tight clusters pay.
  bool all_pairs = false;
  /// Either the inverse powers or the fine tables are present.
  std::optional<InversePowers> powers;
  std::optional<Tables> compact;
  std::optional<JoinedTables> fine;

 private:
  void set_cutoff(double longest_A);
};

/// The plan must outlive the kernel, which follows a box only once the plan has.
std::unique_ptr<ForceTerm> make_vector_kernel(const VectorPlan& plan, VectorTarget target);
/// The same for any box, with a plan of its own as soon as it needs one.
std::unique_ptr<ForceTerm> make_tile_term(std::shared_ptr<const VectorPlan> plan,
                                          VectorTarget target);

/// Throws OutOfRange, for a pair that is closer than this start of the tables.
[[noreturn]] void report_overlap(double closest_A);

}  // namespace zmelt::forces
