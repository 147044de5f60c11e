// A potential's functions for a register of squared distances. See vector_kernels.hpp.
//
// A formula's `at(squared, is_pair)` gives an argument for its other members. `strength` is
// −φ′(r)/r in units of `strength_eV_per_A2`, and `energy` is φ(r) in eV. Both are exactly zero in
// lanes that are no pair. `density` is what a row's atom gets from a column's. With several
// elements, the column's atom gets another: the `reverse_density`.
#if defined(ZMELT_FORMULAS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_FORMULAS_INL
#undef ZMELT_FORMULAS_INL
#else
#define ZMELT_FORMULAS_INL
#endif

#include <cmath>

#include "forces/tiles/tile_geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

/// With r₀ the distance of the minimum and u = (r₀/r)², the energy is ε·u³·(u³ − 2).
class InversePowerFormula {
 public:
  InversePowerFormula(const InversePowers& powers, const Coordinates& coordinates) {
    const double minimum_A = std::pow(2 * powers.c12 / powers.c6, 1.0 / 6);
    const double depth_eV = powers.c6 * powers.c6 / (4 * powers.c12);
    minimum_squared_ = coordinates.squared_in_units(minimum_A);
    depth_eV_ = static_cast<float>(depth_eV);
    strength_eV_per_A2 = 12 * depth_eV / (minimum_A * minimum_A);
  }

  HWY_INLINE Floats at(Floats squared, Mask is_pair) const {
    return hn::IfThenElseZero(is_pair, hn::Div(hn::Set(floats, minimum_squared_), squared));
  }
  HWY_INLINE static Floats strength(Floats u) {
    const Floats u2 = hn::Mul(u, u);
    return hn::Mul(hn::Mul(u2, u2), hn::MulSub(u2, u, hn::Set(floats, 1)));
  }
  HWY_INLINE Floats energy(Floats u) const {
    const Floats u3 = hn::Mul(hn::Mul(u, u), u);
    return hn::Mul(hn::Mul(hn::Set(floats, depth_eV_), u3), hn::Sub(u3, hn::Set(floats, 2)));
  }
  /// Whether every distance so far lay in the formula's range.
  static bool held() { return true; }

  double strength_eV_per_A2;

 private:
  float minimum_squared_;
  float depth_eV_;
};

#if HWY_TARGET <= HWY_AVX3
/// Only AVX-512 can look a coefficient up among 32 in one instruction.
class CompactFormula {
 public:
  struct Argument {
    Ints piece;
    Floats x;
    Mask is_pair;
  };

  CompactFormula(const Tables& tables, const Coordinates& coordinates)
      : pair_energy_(tables.pair_energy.data()),
        pair_strength_(tables.pair_strength.data()),
        density_(tables.density.data()),
        density_strength_(tables.density_strength.data()),
        t0_(static_cast<float>(tables.t0)),
        t1_(static_cast<float>(tables.t1 * coordinates.unit_A())),
        t2_(static_cast<float>(tables.t2 * coordinates.unit_A() * coordinates.unit_A())),
        closest_squared_(coordinates.squared_in_units(tables.closest_A)),
        least_squared_(hn::Set(floats, far_away)) {}

  HWY_INLINE Argument at(Floats squared, Mask is_pair) {
    least_squared_.raw =
        _mm512_mask_min_ps(least_squared_.raw, is_pair.raw, least_squared_.raw, squared.raw);
    Floats t = hn::MulAdd(hn::Sqrt(squared), hn::Set(floats, t1_), hn::Set(floats, t0_));
    t = hn::MulAdd(squared, hn::Set(floats, t2_), t);
    const Floats rounded = hn::Add(t, hn::Set(floats, rounder));
    return {hn::BitCast(ints, rounded), hn::Sub(t, hn::Sub(rounded, hn::Set(floats, rounder))),
            is_pair};
  }

  HWY_INLINE Floats strength(const Argument& at) const { return evaluate(pair_strength_, at); }
  HWY_INLINE Floats energy(const Argument& at) const { return evaluate(pair_energy_, at); }
  HWY_INLINE Floats density(const Argument& at) const { return evaluate(density_, at); }
  HWY_INLINE Floats density_strength(const Argument& at) const {
    return evaluate(density_strength_, at);
  }
  bool held() const {
    return hn::GetLane(hn::MinOfLanes(floats, least_squared_)) >= closest_squared_;
  }

  static constexpr double strength_eV_per_A2 = 1;

 private:
  /// Highway 1.0 has no look-up in two registers.
  HWY_INLINE static Floats coefficient(const float* table, std::size_t power, Ints piece) {
    const float* row = table + power * compact_pieces;
    return Floats{_mm512_permutex2var_ps(hn::Load(floats, row).raw, piece.raw,
                                         hn::Load(floats, row + lanes).raw)};
  }

  HWY_INLINE static Floats evaluate(const float* table, const Argument& at) {
    Floats sum = coefficient(table, compact_degree, at.piece);
    for (std::size_t power = compact_degree; power-- > 0;) {
      sum = hn::MulAdd(sum, at.x, coefficient(table, power, at.piece));
    }
    return hn::IfThenElseZero(at.is_pair, sum);
  }

  const float* pair_energy_;
  const float* pair_strength_;
  const float* density_;
  const float* density_strength_;
  float t0_;
  float t1_;
  float t2_;
  float closest_squared_;
  Floats least_squared_;
};
#endif

template <class Formula>
concept HasReverse = requires {
  &Formula::reverse_density;
};

/// A pair potential's formula, as the sums see it.
template <class Formula>
struct PairTerm {
  Formula formula;

  static void begin(std::size_t /*slot*/, std::size_t /*first_row*/) {}
  template <class Argument>
  HWY_INLINE Floats strength(std::size_t /*slot*/, const Argument& at) const {
    return formula.strength(at);
  }
};

/// With embedding, a pair's strength gains −(F′ᵢ ρ′ⱼ(r) + F′ⱼ ρ′ᵢ(r))/r.
template <class Formula>
struct EmbeddedTerm {
  Formula formula;
  /// F′ for each slot.
  const float* slopes;
  Floats own_slopes = hn::Zero(floats);

  HWY_INLINE void begin(std::size_t slot, std::size_t first_row) {
    own_slopes = to_rows(hn::LoadDup128(floats, slopes + slot), first_row);
  }
  HWY_INLINE Floats strength(std::size_t slot, const typename Formula::Argument& at) const {
    const Floats other_slopes = hn::LoadDup128(floats, slopes + slot);
    if constexpr (HasReverse<Formula>) {
      return hn::MulAdd(other_slopes, formula.reverse_density_strength(at),
                        hn::MulAdd(own_slopes, formula.density_strength(at), formula.strength(at)));
    } else {
      return hn::MulAdd(hn::Add(own_slopes, other_slopes), formula.density_strength(at),
                        formula.strength(at));
    }
  }
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
