// Fine tables, looked up only for the pairs that lie within the cutoff. See vector_kernels.hpp.
//
// A look-up loads from a different place for each lane, and over half of a tile's lanes are no
// pair. So one pass of the pair loop packs the pairs' squared distances side by side, and notes
// which lanes they came from. The tables are evaluated on full registers of these, once a step.
// Later passes meet the same tiles in the same order, and spread the values back over their lanes.
#if defined(ZMELT_PACKED_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_PACKED_PAIRS_INL
#undef ZMELT_PACKED_PAIRS_INL
#else
#define ZMELT_PACKED_PAIRS_INL
#endif

#include "engine/lane_packing-inl.hpp"
#include "engine/tile_loop-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::engine::HWY_NAMESPACE {

/// A formula, as in formulas-inl.hpp, for one pass over the packed values.
struct PackedFormula {
  struct Argument {
    std::size_t first;
    LaneBits bits;
  };

  const std::uint16_t* next_bits;
  const float* pair_energies;
  const float* pair_strengths;
  const float* densities;
  const float* density_strengths;
  std::size_t next = 0;

  HWY_INLINE Argument at(Floats /*squared*/, Mask /*is_pair*/) {
    const Argument found{next, *next_bits++};
    next += hwy::PopCount(found.bits);
    return found;
  }
  HWY_INLINE Floats strength(Argument at) const {
    return unpack(pair_strengths + at.first, at.bits);
  }
  HWY_INLINE Floats energy(Argument at) const { return unpack(pair_energies + at.first, at.bits); }
  HWY_INLINE Floats density(Argument at) const { return unpack(densities + at.first, at.bits); }
  HWY_INLINE Floats density_strength(Argument at) const {
    return unpack(density_strengths + at.first, at.bits);
  }
  static bool held() { return true; }

  static constexpr double strength_eV_per_A2 = 1;
};

class PackedPairs {
 public:
  /// The formula holds until the next call. Throws Overlap if a pair is too close for the tables.
  PackedFormula evaluate(const Tables& tables, const Coordinates& coordinates, const TileList& list,
                         bool with_energy) {
    make_room(list.registers());
    PackingSum sum{{}, bits_.data(), array(squares)};
    sum_over_tiles(coordinates, list, sum);
    const auto count = static_cast<std::size_t>(sum.next - array(squares));
    hn::StoreU(hn::Set(floats, coordinates.squared_in_units(coordinates.plan.cutoff_A)), floats,
               sum.next);
    if (with_energy) {
      look_up<1>(tables, coordinates, count, {&tables.pair_energy}, {array(energies)});
    }
    if (tables.density.empty()) {
      look_up<1>(tables, coordinates, count, {&tables.pair_strength}, {array(strengths)});
    } else {
      look_up<3>(tables, coordinates, count,
                 {&tables.pair_strength, &tables.density, &tables.density_strength},
                 {array(strengths), array(densities), array(density_strengths)});
    }
    return {.next_bits = bits_.data(),
            .pair_energies = array(energies),
            .pair_strengths = array(strengths),
            .densities = array(densities),
            .density_strengths = array(density_strengths)};
  }

 private:
  /// The strengths take the place of the squared distances.
  enum Array : std::size_t {
    squares,
    strengths = squares,
    energies,
    densities,
    density_strengths,
    arrays
  };

  /// A sum for the pair loop, whose formula only notes which lanes are pairs.
  struct PackingSum {
    struct {
      struct {
        HWY_INLINE static LaneBits at(Floats /*squared*/, Mask is_pair) { return bits_of(is_pair); }
      } formula;
    } term;
    std::uint16_t* next_bits;
    float* next;

    static void begin(std::size_t /*slot*/, std::size_t /*first_row*/) {}
    template <class Tile>
    HWY_INLINE void add(std::size_t /*slot*/, const Tile& tile) {
      pack(tile.separations.squared, tile.argument, next);
      next += hwy::PopCount(tile.argument);
      *next_bits++ = static_cast<std::uint16_t>(tile.argument);
    }
    static void end(std::size_t /*slot*/, std::size_t /*first_row*/) {}
  };

  float* array(Array index) const { return values_.get() + index * stride_; }

  /// There is room for every lane, but only the pages that pairs fill take memory.
  void make_room(std::size_t registers) {
    if (bits_.size() < registers) {
      bits_.resize(registers + registers / 4);
      // The odd quarter of a page keeps the arrays from competing for the same cache sets.
      stride_ = round_up((bits_.size() + 1) * lanes, 1024) + 256;
      values_ = hwy::AllocateAligned<float>(arrays * stride_);
      if (!values_) {
        throw std::bad_alloc();
      }
    }
  }

  /// Block b of the result is the four floats at `table + offsets[4·b]`.
  template <class Tag>
  HWY_INLINE static hn::Vec<Tag> load_blocks(Tag tag, const float* table,
                                             const std::uint32_t* offsets) {
    if constexpr (hn::MaxLanes(Tag()) == 4) {
      return hn::Load(tag, table + *offsets);
    } else {
      constexpr hn::Half<Tag> half;
      return hn::Combine(tag, load_blocks(half, table, offsets + hn::MaxLanes(half)),
                         load_blocks(half, table, offsets));
    }
  }

  /// Loading each lane's four coefficients at once and transposing them is four times as fast as
  /// gathering.
  HWY_INLINE static Floats cubic(const float* table, const std::uint32_t* offsets, Floats x) {
    constexpr hn::ScalableTag<double> twos;
    const Floats a = load_blocks(floats, table, offsets);
    const Floats b = load_blocks(floats, table, offsets + 1);
    const Floats c = load_blocks(floats, table, offsets + 2);
    const Floats d = load_blocks(floats, table, offsets + 3);
    const auto low_ab = hn::BitCast(twos, hn::InterleaveLower(floats, a, b));
    const auto low_cd = hn::BitCast(twos, hn::InterleaveLower(floats, c, d));
    const auto high_ab = hn::BitCast(twos, hn::InterleaveUpper(floats, a, b));
    const auto high_cd = hn::BitCast(twos, hn::InterleaveUpper(floats, c, d));
    Floats sum = hn::BitCast(floats, hn::InterleaveUpper(twos, high_ab, high_cd));
    sum = hn::MulAdd(sum, x, hn::BitCast(floats, hn::InterleaveLower(twos, high_ab, high_cd)));
    sum = hn::MulAdd(sum, x, hn::BitCast(floats, hn::InterleaveUpper(twos, low_ab, low_cd)));
    return hn::MulAdd(sum, x, hn::BitCast(floats, hn::InterleaveLower(twos, low_ab, low_cd)));
  }

  /// Finding the pieces of a whole batch first keeps the square roots out of the loads' way.
  template <std::size_t functions>
  HWY_NOINLINE void look_up(const Tables& tables, const Coordinates& coordinates, std::size_t count,
                            const std::array<const Coefficients*, functions>& of,
                            const std::array<float*, functions> out) const {
    constexpr std::size_t batch = 256;
    constexpr hn::ScalableTag<std::uint32_t> words;
    std::array<const float*, functions> from = {};
    std::ranges::transform(of, from.begin(), [](const Coefficients* each) { return each->data(); });
    const Floats t0 = hn::Set(floats, static_cast<float>(tables.t0));
    const Floats t1 = hn::Set(floats, static_cast<float>(tables.t1 * coordinates.unit_A()));
    const auto last_piece = hn::Set(words, static_cast<std::uint32_t>(tables.pieces - 1));
    Floats least_squared = hn::Set(floats, far_away);
    alignas(64) std::array<std::uint32_t, batch> offsets;
    alignas(64) std::array<float, batch> rests;
    const float* all_squared = array(squares);
    for (std::size_t first = 0; first < count; first += batch) {
      const std::size_t size = std::min(batch, count - first);
      for (std::size_t i = 0; i < size; i += lanes) {
        const Floats squared = hn::Load(floats, all_squared + first + i);
        least_squared = hn::Min(least_squared, squared);
        const Floats t = hn::MulAdd(hn::Sqrt(squared), t1, t0);
        const Floats rounded = hn::Add(t, hn::Set(floats, rounder));
        hn::Store(hn::ShiftLeft<2>(hn::And(hn::BitCast(words, rounded), last_piece)), words,
                  &offsets[i]);
        hn::Store(hn::Sub(t, hn::Sub(rounded, hn::Set(floats, rounder))), floats, &rests[i]);
      }
      for (std::size_t i = 0; i < size; i += lanes) {
        const Floats x = hn::Load(floats, &rests[i]);
        std::array<Floats, functions> values;
        for (std::size_t f = 0; f < functions; ++f) {
          values[f] = cubic(from[f], &offsets[i], x);
        }
        for (std::size_t f = 0; f < functions; ++f) {
          hn::Store(values[f], floats, out[f] + first + i);
        }
      }
    }
    if (hn::GetLane(hn::MinOfLanes(floats, least_squared)) <
        coordinates.squared_in_units(tables.closest_A)) {
      throw Overlap();
    }
  }

  /// For each register of the pair loop, which lanes are pairs.
  std::vector<std::uint16_t> bits_;
  /// The arrays, `stride_` apart.
  hwy::AlignedFreeUniquePtr<float[]> values_;
  std::size_t stride_ = 0;
};

}  // namespace zmelt::engine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
