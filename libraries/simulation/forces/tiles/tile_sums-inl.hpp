// What the pair loop can add up: forces, densities or energies. See vector_kernels.hpp.
//
// Each cluster has a whole register of partial sums for each component. A tile adds to it lane by
// lane, so an atom's total is the sum of its column.
#if defined(ZMELT_TILE_SUMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_TILE_SUMS_INL
#undef ZMELT_TILE_SUMS_INL
#else
#define ZMELT_TILE_SUMS_INL
#endif

#include "forces/tiles/formulas-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

HWY_INLINE void add_to(float* partial_sums, Floats addend) {
  hn::Store(hn::Add(hn::Load(floats, partial_sums), addend), floats, partial_sums);
}

/// Moves each row's total into the column of the same atom.
HWY_INLINE Floats rows_to_columns(Floats sums, std::size_t first_row) {
  sums = hn::Add(sums, hn::Shuffle2301(sums));
  sums = hn::Add(sums, hn::Shuffle1032(sums));
  const auto same_atom = hn::Eq(row_of_lane(first_row), column_of_lane());
  return hn::IfThenElseZero(hn::RebindMask(floats, same_atom), sums);
}

/// Adds up the rows of `count` registers, which lie `spacing` floats apart, and clears them. The
/// result holds each register's totals in consecutive rows.
template <std::size_t count>
HWY_INLINE Floats fold_rows(float* partial_sums, std::size_t spacing) {
  if constexpr (count == 1) {
    const Floats sums = hn::Load(floats, partial_sums);
    hn::Store(hn::Zero(floats), floats, partial_sums);
    return sums;
  } else {
    const Floats a = fold_rows<count / 2>(partial_sums, 2 * spacing);
    const Floats b = fold_rows<count / 2>(partial_sums + spacing, 2 * spacing);
    if constexpr (count == 4) {
      // a holds registers 0 and 2 in its halves, and b holds 1 and 3.
      return hn::Add(hn::OddEvenBlocks(b, a), hn::SwapAdjacentBlocks(hn::OddEvenBlocks(a, b)));
    } else {
      return hn::Add(hn::ConcatLowerLower(floats, b, a), hn::ConcatUpperUpper(floats, b, a));
    }
  }
}

/// Writes the totals of `lanes` slots, times `scale`, and clears their partial sums.
HWY_INLINE void collect(float* partial_sums, std::size_t spacing, double scale, double* out) {
  constexpr hn::ScalableTag<double> doubles;
  constexpr hn::Half<hn::ScalableTag<float>> half;
  const Floats totals = fold_rows<rows>(partial_sums, spacing);
  const auto factor = hn::Set(doubles, scale);
  hn::StoreU(hn::Mul(hn::PromoteTo(doubles, hn::LowerHalf(half, totals)), factor), doubles, out);
  hn::StoreU(hn::Mul(hn::PromoteTo(doubles, hn::UpperHalf(half, totals)), factor), doubles,
             out + lanes / 2);
}

template <class Term>
struct PairForceSum {
  Term term;
  /// Three registers for each cluster.
  float* partial_sums;
  Floats x = hn::Zero(floats);
  Floats y = hn::Zero(floats);
  Floats z = hn::Zero(floats);

  HWY_INLINE void begin(std::size_t slot, std::size_t first_row) {
    term.begin(slot, first_row);
    x = y = z = hn::Zero(floats);
  }

  template <class Tile>
  HWY_INLINE Floats add(std::size_t slot, const Tile& tile) {
    const Floats strength = term.strength(slot, tile.argument);
    float* column = partial_sums + 3 * rows * slot;
    push(strength, tile.separations.x, x, column);
    push(strength, tile.separations.y, y, column + lanes);
    push(strength, tile.separations.z, z, column + 2 * lanes);
    return strength;
  }

  HWY_INLINE void end(std::size_t slot, std::size_t first_row) const {
    float* own = partial_sums + 3 * rows * slot;
    add_to(own, rows_to_columns(x, first_row));
    add_to(own + lanes, rows_to_columns(y, first_row));
    add_to(own + 2 * lanes, rows_to_columns(z, first_row));
  }

  /// Newton's third law.
  HWY_INLINE static void push(Floats strength, Floats separation, Floats& row, float* column) {
    row = hn::MulAdd(strength, separation, row);
    hn::Store(hn::NegMulAdd(strength, separation, hn::Load(floats, column)), floats, column);
  }
};

template <class Term>
struct DensitySum {
  Term term;
  /// One register for each cluster.
  float* partial_sums;
  Floats own = hn::Zero(floats);

  HWY_INLINE void begin(std::size_t /*slot*/, std::size_t /*first_row*/) { own = hn::Zero(floats); }

  template <class Tile>
  HWY_INLINE void add(std::size_t slot, const Tile& tile) {
    const Floats density = term.formula.density(tile.argument);
    own = hn::Add(own, density);
    if constexpr (HasReverse<decltype(term.formula)>) {
      add_to(partial_sums + rows * slot, term.formula.reverse_density(tile.argument));
    } else {
      add_to(partial_sums + rows * slot, density);
    }
  }

  HWY_INLINE void end(std::size_t slot, std::size_t first_row) const {
    add_to(partial_sums + rows * slot, rows_to_columns(own, first_row));
  }
};

/// Forces and energies together. It sums each cluster in single precision, and the clusters in
/// double.
template <class Term>
struct EnergySum : PairForceSum<Term> {
  double energy_eV = 0;
  /// In units of strength times squared distance.
  double virial = 0;
  std::size_t pairs = 0;
  Floats own_energy = hn::Zero(floats);
  Floats own_virial = hn::Zero(floats);

  template <class Tile>
  HWY_INLINE Floats add(std::size_t slot, const Tile& tile) {
    const Floats strength = PairForceSum<Term>::add(slot, tile);
    own_energy = hn::Add(own_energy, this->term.formula.energy(tile.argument));
    own_virial = hn::MulAdd(strength, tile.separations.squared, own_virial);
    pairs += hn::CountTrue(floats, tile.is_pair);
    return strength;
  }

  HWY_INLINE void end(std::size_t slot, std::size_t first_row) {
    PairForceSum<Term>::end(slot, first_row);
    energy_eV += hn::GetLane(hn::SumOfLanes(floats, own_energy));
    virial += hn::GetLane(hn::SumOfLanes(floats, own_virial));
    own_energy = own_virial = hn::Zero(floats);
  }
};

/// All that, and the virial's tensor.
template <class Term>
struct TensorSum : EnergySum<Term> {
  /// In the order of `atoms::tensor_axes`, and the units of the virial.
  std::array<double, 6> tensor = {};
  std::array<Floats, 6> own_tensor = {};

  template <class Tile>
  HWY_INLINE void add(std::size_t slot, const Tile& tile) {
    const Floats strength = EnergySum<Term>::add(slot, tile);
    const std::array r = {tile.separations.x, tile.separations.y, tile.separations.z};
    for (std::size_t i = 0; i < atoms::tensor_axes.size(); ++i) {
      own_tensor[i] = hn::MulAdd(hn::Mul(strength, r[atoms::tensor_axes[i][0]]),
                                 r[atoms::tensor_axes[i][1]], own_tensor[i]);
    }
  }

  HWY_INLINE void end(std::size_t slot, std::size_t first_row) {
    EnergySum<Term>::end(slot, first_row);
    for (std::size_t i = 0; i < atoms::tensor_axes.size(); ++i) {
      tensor[i] += hn::GetLane(hn::SumOfLanes(floats, own_tensor[i]));
      own_tensor[i] = hn::Zero(floats);
    }
  }
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
