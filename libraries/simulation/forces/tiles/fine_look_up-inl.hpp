// Evaluates fine tables for a long run of pairs. See packed_pairs-inl.hpp.
#if defined(ZMELT_FINE_LOOK_UP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_FINE_LOOK_UP_INL
#undef ZMELT_FINE_LOOK_UP_INL
#else
#define ZMELT_FINE_LOOK_UP_INL
#endif

#include "forces/tiles/tile_geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

/// Block b of the result is the four floats at `table + offsets[4·b]`.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const float* table, const std::uint32_t* offsets) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::Load(tag, table + *offsets);
  } else {
    constexpr hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, table, offsets + hn::MaxLanes(half)),
                       load_blocks(half, table, offsets));
  }
}

/// For each lane, the four floats at `table + offsets[lane]`. Loading those at once and transposing
/// them is four times as fast as gathering.
HWY_INLINE std::array<Floats, 4> load_fours(const float* table, const std::uint32_t* offsets) {
  constexpr hn::ScalableTag<double> twos;
  const Floats a = load_blocks(floats, table, offsets);
  const Floats b = load_blocks(floats, table, offsets + 1);
  const Floats c = load_blocks(floats, table, offsets + 2);
  const Floats d = load_blocks(floats, table, offsets + 3);
  const auto low_ab = hn::BitCast(twos, hn::InterleaveLower(floats, a, b));
  const auto low_cd = hn::BitCast(twos, hn::InterleaveLower(floats, c, d));
  const auto high_ab = hn::BitCast(twos, hn::InterleaveUpper(floats, a, b));
  const auto high_cd = hn::BitCast(twos, hn::InterleaveUpper(floats, c, d));
  return {hn::BitCast(floats, hn::InterleaveLower(twos, low_ab, low_cd)),
          hn::BitCast(floats, hn::InterleaveUpper(twos, low_ab, low_cd)),
          hn::BitCast(floats, hn::InterleaveLower(twos, high_ab, high_cd)),
          hn::BitCast(floats, hn::InterleaveUpper(twos, high_ab, high_cd))};
}

HWY_INLINE Floats cubic(const float* table, const std::uint32_t* offsets, Floats x) {
  const auto [a, b, c, d] = load_fours(table, offsets);
  return hn::MulAdd(hn::MulAdd(hn::MulAdd(d, x, c), x, b), x, a);
}

/// The arrays are padded to whole registers.
struct PairRun {
  std::size_t count;
  /// In the units of Separations.
  const float* squared;
  /// Only with several elements: the kind of pair in the low half of each word, and the kind with
  /// the two atoms swapped in the high half.
  const std::uint32_t* kinds;
};

/// Where in their tables a batch of pairs lies. Finding this for a whole batch first keeps the
/// square roots out of the way of the loads.
template <bool mixed>
class Pieces {
 public:
  static constexpr std::size_t batch = 256;

  Pieces(const JoinedTables& tables, const Coordinates& coordinates)
      : tables_(tables), coordinates_(coordinates) {}

  /// Throws OutOfRange if a pair is too close for its table.
  HWY_INLINE void find(const PairRun& pairs, std::size_t first, std::size_t size) {
    const Tables& all = tables_.all;
    const bool has_own_ranges = mixed && !tables_.own_ranges.empty();
    const Floats unit_A = hn::Set(floats, static_cast<float>(coordinates_.unit_A()));
    const Words last_piece = hn::Set(words, static_cast<std::uint32_t>(all.pieces - 1));
    const Floats end = hn::Set(floats, static_cast<float>(all.pieces) - 0.5F);
    const Words zeros = hn::Set(words, zeros_offset());
    const int kind_shift = std::countr_zero(all.pieces) + 2;
    Floats t0 = hn::Set(floats, static_cast<float>(all.t0));
    Floats t1 = hn::Set(floats, static_cast<float>(all.t1 * coordinates_.unit_A()));
    Floats least_t = hn::Zero(floats);
    for (std::size_t i = 0; i < size; i += lanes) {
      const Words kinds = mixed ? hn::Load(words, pairs.kinds + first + i) : hn::Zero(words);
      const Words kind = hn::And(kinds, hn::Set(words, 0xffff));
      if (has_own_ranges) {
        hn::Store(hn::ShiftLeft<2>(kind), words, &offsets[i]);
        const std::array<Floats, 4> range = load_fours(tables_.own_ranges.data(), &offsets[i]);
        t0 = range[0];
        t1 = hn::Mul(range[1], unit_A);
      }
      const Floats t = hn::MulAdd(hn::Sqrt(hn::Load(floats, pairs.squared + first + i)), t1, t0);
      least_t = hn::Min(least_t, t);
      const Floats rounded = hn::Add(t, hn::Set(floats, rounder));
      hn::Store(hn::Sub(t, hn::Sub(rounded, hn::Set(floats, rounder))), floats, &rests[i]);
      const Words piece = hn::ShiftLeft<2>(hn::And(hn::BitCast(words, rounded), last_piece));
      if constexpr (mixed) {
        const auto is_inside = hn::RebindMask(words, hn::Lt(t, end));
        const auto offset_in = [&](Words table) HWY_ATTR {
          return hn::IfThenElse(is_inside, hn::Add(hn::ShiftLeftSame(table, kind_shift), piece),
                                zeros);
        };
        hn::Store(offset_in(kind), words, &offsets[i]);
        hn::Store(offset_in(hn::ShiftRight<16>(kinds)), words, &reverse_offsets[i]);
      } else {
        hn::Store(piece, words, &offsets[i]);
      }
    }
    if (!hn::AllTrue(floats, hn::Gt(least_t, hn::Set(floats, -0.5F)))) {
      report_overlap(all.closest_A);
    }
  }

  /// Of the pairs that are beyond their own cutoff.
  std::uint32_t zeros_offset() const {
    return static_cast<std::uint32_t>(tables_.all.pair_energy.size() - (fine_degree + 1));
  }

  alignas(64) std::array<std::uint32_t, batch> offsets;
  alignas(64) std::array<std::uint32_t, batch> reverse_offsets;
  /// The polynomials' arguments.
  alignas(64) std::array<float, batch> rests;

 private:
  const JoinedTables& tables_;
  const Coordinates& coordinates_;
};

/// Functions from the fourth on are for the two atoms swapped. One may overwrite the squared
/// distances. With several elements, `pairs_of_kind` counts the pairs within their own cutoff,
/// unless it is null.
template <bool mixed, std::size_t functions>
HWY_NOINLINE void look_up(const JoinedTables& tables, const Coordinates& coordinates,
                          const PairRun pairs, const std::array<const float*, functions> from,
                          const std::array<float*, functions> out,
                          std::size_t* pairs_of_kind = nullptr) {
  Pieces<mixed> pieces(tables, coordinates);
  for (std::size_t first = 0; first < pairs.count; first += pieces.batch) {
    const std::size_t size = std::min(pieces.batch, pairs.count - first);
    pieces.find(pairs, first, size);
    for (std::size_t i = 0; i < size; i += lanes) {
      const Floats x = hn::Load(floats, &pieces.rests[i]);
      std::array<Floats, functions> values;
      for (std::size_t f = 0; f < functions; ++f) {
        values[f] = cubic(from[f], f < 3 ? &pieces.offsets[i] : &pieces.reverse_offsets[i], x);
      }
      for (std::size_t f = 0; f < functions; ++f) {
        hn::Store(values[f], floats, out[f] + first + i);
      }
    }
    if (mixed && pairs_of_kind != nullptr) {
      const std::uint32_t zeros = pieces.zeros_offset();
      for (std::size_t i = 0; i < size; ++i) {
        pairs_of_kind[pairs.kinds[first + i] & 0xffff] += pieces.offsets[i] != zeros ? 1 : 0;
      }
    }
  }
}

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
