// The pair loop. See vector_kernels.hpp.
#if defined(ZMELT_TILE_LOOP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_TILE_LOOP_INL
#undef ZMELT_TILE_LOOP_INL
#else
#define ZMELT_TILE_LOOP_INL
#endif

#include "forces/tiles/tile_list-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

/// In a cluster's tile with itself, only the lanes below the diagonal are pairs. With one of its
/// own images the diagonal is too, but for just one of each two opposite images.
HWY_INLINE Floats limit_of_own_tile(const std::array<std::uint32_t, 3>& image,
                                    std::size_t first_row, Floats row_limit) {
  const bool with_diagonal = image < std::array{0 - image[0], 0 - image[1], 0 - image[2]};
  const Mask is_pair = hn::RebindMask(
      floats, hn::Lt(column_of_lane(), row_of_lane(first_row + (with_diagonal ? 1 : 0))));
  return hn::IfThenElseZero(is_pair, row_limit);
}

/// A tile whose slowest work, a division or a square root, has been issued, so that the
/// processor overlaps it with the sums of earlier tiles.
template <class Argument>
struct StartedTile {
  Separations separations;
  Mask is_pair;
  Argument argument;
};

/// Hands every pair within the cutoff to `sum` exactly once:
///   sum.begin(slot, first_row)    starts on some rows of a cluster
///   sum.add(slot, tile)           takes their tile with the cluster at a home slot
///   sum.end(slot, first_row)      finishes those rows
/// `sum.term.formula.at` and `sum.add` meet the tiles in one and the same order, on which
/// packed_pairs-inl.hpp relies.
template <bool cubic, class Sum>
HWY_NOINLINE HWY_FLATTEN void pair_loop(const Coordinates& coordinates, const TileList& list,
                                        Sum& result) {
  // Local copies, which the compiler can keep in registers.
  Sum sum = result;
  const VectorPlan& plan = coordinates.plan;
  const Metric<cubic> metric(plan.period_A);
  const PointArrays atoms = coordinates.atoms();
  const std::size_t count = plan.cell.atoms;
  const std::size_t images = plan.images.size();
  const std::size_t home = coordinates.image_stride - 1;
  const float* slot_excess = coordinates.excess();
  const TileList::Partners partners = list.partners();
  const Floats cutoff = hn::Set(floats, coordinates.squared_in_units(plan.cutoff_A));

  for (std::size_t slot = 0; slot < count; slot += cluster_size) {
    for (std::size_t first_row = 0; first_row < cluster_size; first_row += rows) {
      const std::span<const std::uint32_t> others = partners.of(slot + first_row);
      const Points own = atoms.as_rows(slot, first_row);
      // Padding is in the last cluster, so it is never among the columns of another's tile.
      const Floats limit =
          hn::Sub(cutoff, to_rows(hn::LoadDup128(floats, slot_excess + slot), first_row));
      const auto start = [&](std::size_t other, Floats lane_limit) HWY_ATTR {
        const Separations separations = metric.between(own, atoms.as_columns(other));
        const Mask is_pair = hn::Lt(separations.squared, lane_limit);
        auto argument = sum.term.formula.at(separations.squared, is_pair);
        return StartedTile<decltype(argument)>{separations, is_pair, argument};
      };

      sum.begin(slot, first_row);
      const Floats own_limit = limit_of_own_tile({}, first_row, limit);
      if constexpr (lanes < most_lanes) {
        // With 16 registers there is room to start only one tile ahead.
        auto waiting = start(slot, own_limit);
        std::size_t its_slot = slot;
        const std::uint32_t* other = others.data();
        for (const std::uint32_t* end = other + others.size() / 2 * 2; other != end; other += 2) {
          const std::size_t first = other[0];
          const std::size_t second = other[1];
          const auto next = start(first, limit);
          sum.add(its_slot, waiting);
          waiting = start(second, limit);
          sum.add(first & home, next);
          its_slot = second & home;
        }
        sum.add(its_slot, waiting);
        if (others.size() % 2 != 0) {
          sum.add(*other & home, start(*other, limit));
        }
      } else if (const auto own_tile = start(slot, own_limit); others.size() >= 2) {
        // Starting two tiles before finishing the last two keeps the processor's queues short.
        auto first = start(others[0], limit);
        auto second = start(others[1], limit);
        sum.add(slot, own_tile);
        std::size_t done = 2;
        for (; done + 4 <= others.size(); done += 4) {
          const auto third = start(others[done], limit);
          const auto fourth = start(others[done + 1], limit);
          sum.add(others[done - 2] & home, first);
          sum.add(others[done - 1] & home, second);
          first = start(others[done + 2], limit);
          second = start(others[done + 3], limit);
          sum.add(others[done] & home, third);
          sum.add(others[done + 1] & home, fourth);
        }
        for (; done < others.size(); ++done) {
          const auto third = start(others[done], limit);
          sum.add(others[done - 2] & home, first);
          first = second;
          second = third;
        }
        sum.add(others[done - 2] & home, first);
        sum.add(others[done - 1] & home, second);
      } else {
        sum.add(slot, own_tile);
        for (const std::size_t other : others) {
          sum.add(other & home, start(other, limit));
        }
      }
      for (std::size_t image = 1;
           HWY_UNLIKELY(image < images) && partners.meets_itself[slot / cluster_size] != 0;
           ++image) {
        sum.add(slot, start(image * (home + 1) + slot,
                            limit_of_own_tile(plan.images[image], first_row, limit)));
      }
      sum.end(slot, first_row);
    }
  }
  result = sum;
}

template <class Sum>
void sum_over_tiles(const Coordinates& coordinates, const TileList& list, Sum& sum) {
  if (coordinates.plan.cubic()) {
    pair_loop<true>(coordinates, list, sum);
  } else {
    pair_loop<false>(coordinates, list, sum);
  }
}

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
