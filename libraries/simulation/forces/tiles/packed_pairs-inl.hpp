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

#include "forces/tiles/fine_look_up-inl.hpp"
#include "forces/tiles/lane_packing-inl.hpp"
#include "forces/tiles/tile_loop-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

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

/// The same, for several elements.
struct MixedFormula : PackedFormula {
  const float* reverse_densities;
  const float* reverse_density_strengths;

  HWY_INLINE Floats reverse_density(Argument at) const {
    return unpack(reverse_densities + at.first, at.bits);
  }
  HWY_INLINE Floats reverse_density_strength(Argument at) const {
    return unpack(reverse_density_strengths + at.first, at.bits);
  }
};

class PackedPairs {
 public:
  PackedPairs(const Coordinates& coordinates, const TileList& list)
      : coordinates_(coordinates), plan_(coordinates.plan), list_(list) {}

  /// The formula holds until the next call, and has reverse densities only if `mixed`. Throws
  /// OutOfRange if a pair is too close for the tables.
  template <bool mixed>
  MixedFormula evaluate(const Kinematics& motion, bool with_energy) {
    const PairRun pairs = pack_pairs<mixed>(motion);
    const JoinedTables& tables = *plan_.fine;
    const Tables& all = tables.all;
    if (with_energy) {
      pairs_of_kind_.assign(plan_.interactions.parts().size(), 0);
      look_up<mixed, 1>(tables, coordinates_, pairs, {all.pair_energy.data()}, {array(energies)},
                        pairs_of_kind_.data());
    }
    if (all.density.empty()) {
      look_up<mixed, 1>(tables, coordinates_, pairs, {all.pair_strength.data()},
                        {array(strengths)});
    } else if constexpr (mixed) {
      look_up<mixed, 5>(tables, coordinates_, pairs,
                        {all.pair_strength.data(), all.density.data(), all.density_strength.data(),
                         all.density.data(), all.density_strength.data()},
                        {array(strengths), array(densities), array(density_strengths),
                         array(reverse_densities), array(reverse_density_strengths)});
    } else {
      look_up<mixed, 3>(tables, coordinates_, pairs,
                        {all.pair_strength.data(), all.density.data(), all.density_strength.data()},
                        {array(strengths), array(densities), array(density_strengths)});
    }
    return {{.next_bits = bits_.data(),
             .pair_energies = array(energies),
             .pair_strengths = array(strengths),
             .densities = array(densities),
             .density_strengths = array(density_strengths)},
            array(reverse_densities),
            array(reverse_density_strengths)};
  }

  /// Those within their own cutoff, as of the last mixed call with the energy.
  const std::vector<std::size_t>& pairs_of_kind() const { return pairs_of_kind_; }

 private:
  /// The strengths take the place of the squared distances.
  enum Array : std::size_t {
    squares,
    strengths = squares,
    energies,
    densities,
    density_strengths,
    reverse_densities,
    reverse_density_strengths,
    arrays
  };

  /// A sum for the pair loop, whose formula only notes which lanes are pairs.
  template <bool mixed>
  struct PackingSum {
    struct {
      struct {
        HWY_INLINE static LaneBits at(Floats /*squared*/, Mask is_pair) { return bits_of(is_pair); }
      } formula;
    } term;
    std::uint16_t* next_bits;
    float* squared;
    std::uint32_t* kinds;
    /// For each slot, what its atom adds to PairRun::kinds as a row, and as a column.
    const std::uint32_t* as_row;
    const std::uint32_t* as_column;
    std::size_t count = 0;
    Words row_kinds = hn::Zero(words);

    HWY_INLINE void begin(std::size_t slot, std::size_t first_row) {
      if constexpr (mixed) {
        row_kinds = to_rows(hn::LoadDup128(words, as_row + slot), first_row);
      }
    }
    template <class Tile>
    HWY_INLINE void add(std::size_t slot, const Tile& tile) {
      pack(tile.separations.squared, tile.argument, squared + count);
      if constexpr (mixed) {
        pack(hn::Add(row_kinds, hn::LoadDup128(words, as_column + slot)), tile.argument,
             kinds + count);
      }
      count += hwy::PopCount(tile.argument);
      *next_bits++ = static_cast<std::uint16_t>(tile.argument);
    }
    static void end(std::size_t /*slot*/, std::size_t /*first_row*/) {}
  };

  template <bool mixed>
  PairRun pack_pairs(const Kinematics& motion) {
    make_room(list_.registers(), mixed);
    if constexpr (mixed) {
      const auto elements = static_cast<std::uint32_t>(plan_.interactions.elements());
      for (std::size_t slot = 0; slot < plan_.cell.atoms; ++slot) {
        as_row_[slot] = motion.element[slot] * (elements + (1U << 16));
        as_column_[slot] = motion.element[slot] * (1 + (elements << 16));
      }
    }
    PackingSum<mixed> sum{{},           bits_.data(),  array(squares),
                          kinds_.get(), as_row_.get(), as_column_.get()};
    sum_over_tiles(coordinates_, list_, sum);
    hn::StoreU(hn::Set(floats, coordinates_.squared_in_units(plan_.cutoff_A)), floats,
               sum.squared + sum.count);
    if constexpr (mixed) {
      hn::StoreU(hn::Zero(words), words, sum.kinds + sum.count);
    }
    return {sum.count, sum.squared, sum.kinds};
  }

  float* array(Array index) const { return values_.get() + index * stride_; }

  /// There is room for every lane, but only the pages that pairs fill take memory.
  void make_room(std::size_t registers, bool mixed) {
    if (bits_.size() < registers) {
      bits_.resize(registers + registers / 4);
      // The odd part of a page keeps the arrays from competing for the same cache sets.
      stride_ = round_up((bits_.size() + 1) * lanes, 1024) + (mixed ? 160 : 256);
      values_ = hwy::AllocateAligned<float>(arrays * stride_);
      kinds_ = hwy::AllocateAligned<std::uint32_t>(mixed ? stride_ : 1);
      if (!values_ || !kinds_) {
        throw std::bad_alloc();
      }
    }
  }

  const Coordinates& coordinates_;
  const VectorPlan& plan_;
  const TileList& list_;
  /// For each register of the pair loop, which lanes are pairs.
  std::vector<std::uint16_t> bits_;
  /// The arrays, `stride_` apart.
  hwy::AlignedFreeUniquePtr<float[]> values_;
  std::size_t stride_ = 0;
  hwy::AlignedFreeUniquePtr<std::uint32_t[]> kinds_;
  hwy::AlignedFreeUniquePtr<std::uint32_t[]> as_row_ =
      make_array<std::uint32_t>(plan_.cell.stride());
  hwy::AlignedFreeUniquePtr<std::uint32_t[]> as_column_ =
      make_array<std::uint32_t>(plan_.cell.stride());
  std::vector<std::size_t> pairs_of_kind_;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
