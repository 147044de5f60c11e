// Fixed-point coordinates, and the distances within a tile. See vector_kernels.hpp.
#if defined(ZMELT_TILE_GEOMETRY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_TILE_GEOMETRY_INL
#undef ZMELT_TILE_GEOMETRY_INL
#else
#define ZMELT_TILE_GEOMETRY_INL
#endif

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include <algorithm>
#include <bit>

#include "forces/tiles/vector_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<std::int32_t> ints;
constexpr hn::ScalableTag<std::uint32_t> words;
using Floats = hn::Vec<hn::ScalableTag<float>>;
using Ints = hn::Vec<hn::ScalableTag<std::int32_t>>;
using Words = hn::Vec<hn::ScalableTag<std::uint32_t>>;
using Mask = hn::Mask<hn::ScalableTag<float>>;

constexpr std::size_t lanes = hn::MaxLanes(floats);
/// A register pairs this many atoms of one cluster, the rows, with all four of another. Lane l
/// holds row l / 4 and column l % 4.
constexpr std::size_t rows = lanes / cluster_size;
/// More than any squared distance.
constexpr float far_away = 1e30F;
/// Adding 1.5 · 2²³ rounds a float to a whole number, and leaves that in its low bits.
constexpr float rounder = 0x1.8p23F;

/// Zeroed, and aligned for any vector.
template <class T>
hwy::AlignedFreeUniquePtr<T[]> make_array(std::size_t size) {
  auto array = hwy::AllocateAligned<T>(size);
  if (!array) {
    throw std::bad_alloc();
  }
  std::fill_n(array.get(), size, T{});
  return array;
}

/// The low 32 bits of the nearest whole number: a fraction of the period, wrapped into it.
HWY_INLINE std::int32_t to_fixed_point(double scaled) {
  return static_cast<std::int32_t>(std::bit_cast<std::uint64_t>(scaled + 0x1.8p52));
}

HWY_INLINE Ints wrapping_difference(Ints a, Ints b) {
  return hn::BitCast(ints, hn::Sub(hn::BitCast(words, a), hn::BitCast(words, b)));
}

struct Points {
  Ints x;
  Ints y;
  Ints z;
};

/// Separations from column to row, in units of 2⁻³² of the period along x.
struct Separations {
  Floats x;
  Floats y;
  Floats z;
  Floats squared;
};

/// A cubic period has one unit on all axes, which saves two multiplications a tile.
template <bool cubic>
struct Metric {
  explicit Metric(const Vector3& period_A)
      : y_unit(hn::Set(floats, static_cast<float>(period_A[1] / period_A[0]))),
        z_unit(hn::Set(floats, static_cast<float>(period_A[2] / period_A[0]))) {}

  HWY_INLINE Separations between(const Points& a, const Points& b) const {
    const Floats x = hn::ConvertTo(floats, wrapping_difference(a.x, b.x));
    Floats y = hn::ConvertTo(floats, wrapping_difference(a.y, b.y));
    Floats z = hn::ConvertTo(floats, wrapping_difference(a.z, b.z));
    if constexpr (!cubic) {
      y = hn::Mul(y, y_unit);
      z = hn::Mul(z, z_unit);
    }
    return {x, y, z, hn::MulAdd(z, z, hn::MulAdd(y, y, hn::Mul(x, x)))};
  }

  Floats y_unit;
  Floats z_unit;
};

/// Three arrays of fixed-point coordinates.
struct PointArrays {
  std::int32_t* x = nullptr;
  std::int32_t* y = nullptr;
  std::int32_t* z = nullptr;

  std::int32_t* axis(std::size_t index) const { return std::array{x, y, z}[index]; }

  HWY_INLINE Points run_from(std::size_t i) const {
    return {hn::Load(ints, x + i), hn::Load(ints, y + i), hn::Load(ints, z + i)};
  }
  HWY_INLINE Points only(std::size_t i) const {
    return {hn::Set(ints, x[i]), hn::Set(ints, y[i]), hn::Set(ints, z[i])};
  }
  HWY_INLINE Points as_columns(std::size_t slot) const {
    return {hn::LoadDup128(ints, x + slot), hn::LoadDup128(ints, y + slot),
            hn::LoadDup128(ints, z + slot)};
  }
  HWY_INLINE Points as_rows(std::size_t slot, std::size_t first_row) const;
};

HWY_INLINE Ints row_of_lane(std::size_t first_row) {
  return hn::Add(hn::ShiftRight<2>(hn::Iota(ints, 0)), hn::Set(ints, static_cast<int>(first_row)));
}

HWY_INLINE Ints column_of_lane() { return hn::And(hn::Iota(ints, 0), hn::Set(ints, 3)); }

/// Turns a cluster's values from columns into rows.
template <class Vector>
HWY_INLINE Vector to_rows(Vector columns, std::size_t first_row) {
  return hn::TableLookupLanes(columns,
                              hn::IndicesFromVec(hn::DFromV<Vector>(), row_of_lane(first_row)));
}

HWY_INLINE Points PointArrays::as_rows(std::size_t slot, std::size_t first_row) const {
  const Points columns = as_columns(slot);
  return {to_rows(columns.x, first_row), to_rows(columns.y, first_row),
          to_rows(columns.z, first_row)};
}

/// Owns the arrays.
class PointStore {
 public:
  /// The gap keeps the three arrays from competing for the same cache sets.
  explicit PointStore(std::size_t size)
      : stride_(round_up(size, most_lanes) + 5 * most_lanes),
        data_(make_array<std::int32_t>(3 * stride_)) {}

  PointArrays arrays() const { return {data_.get(), &data_[stride_], &data_[2 * stride_]}; }

 private:
  std::size_t stride_;
  hwy::AlignedFreeUniquePtr<std::int32_t[]> data_;
};

/// One run's atoms in fixed point. Slot s of image m is at m · image_stride + s. The "home" slots
/// are those of image 0, which is the box itself.
class Coordinates {
 public:
  explicit Coordinates(const VectorPlan& of_plan)
      : plan(of_plan),
        image_stride(cluster_size * std::bit_ceil(round_up(of_plan.cell.clusters(), most_lanes))),
        store_(plan.images.size() * image_stride),
        excess_(make_array<float>(plan.cell.stride())) {
    std::fill(excess_.get() + plan.cell.atoms, excess_.get() + plan.cell.stride(), far_away);
  }

  void update(std::span<const double> position_A) const {
    const std::size_t stride = plan.cell.stride();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double* HWY_RESTRICT from = &position_A[axis * stride];
      std::int32_t* HWY_RESTRICT home = atoms().axis(axis);
      const double scale = 0x1p32 / plan.period_A[axis];
      for (std::size_t slot = 0; slot < stride; ++slot) {
        home[slot] = to_fixed_point(from[slot] * scale);
      }
      for (std::size_t image = 1; image < plan.images.size(); ++image) {
        shift(home, stride, plan.images[image][axis], home + image * image_stride);
      }
    }
  }

  /// Makes the padding repeat the last point, so that it widens no bounding sphere.
  static void pad(const PointArrays& points, std::size_t count, std::size_t padded) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      std::fill(points.axis(axis) + count, points.axis(axis) + padded,
                points.axis(axis)[count - 1]);
    }
  }

  static void shift(const std::int32_t* from, std::size_t count, std::uint32_t by,
                    std::int32_t* to) {
    for (std::size_t i = 0; i < count; ++i) {
      to[i] = static_cast<std::int32_t>(static_cast<std::uint32_t>(from[i]) + by);
    }
  }

  double unit_A() const { return plan.period_A[0] * 0x1p-32; }
  PointArrays atoms() const { return store_.arrays(); }
  /// For each home slot: zero for an atom, and `far_away` for padding, to rule it out of a test of
  /// distance.
  const float* excess() const { return excess_.get(); }
  float in_units(double length_A) const { return static_cast<float>(length_A / unit_A()); }
  float squared_in_units(double length_A) const {
    return static_cast<float>((length_A / unit_A()) * (length_A / unit_A()));
  }

  const VectorPlan& plan;
  /// A power of two, so that `index & (image_stride − 1)` maps a periodic image to its atom.
  const std::size_t image_stride;

 private:
  PointStore store_;
  hwy::AlignedFreeUniquePtr<float[]> excess_;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
