// Numbers with one lane for each site, and products of matrices of them.
#if defined(ZMELT_NEP_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_NEP_LANES_INL
#undef ZMELT_NEP_LANES_INL
#else
#define ZMELT_NEP_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
using Floats = hn::Vec<hn::ScalableTag<float>>;
constexpr std::size_t lanes = hn::MaxLanes(floats);

/// A register's worth, in memory.
struct alignas(sizeof(float) * lanes) Lanes {
  std::array<float, lanes> each;
};

HWY_INLINE Floats load(const Lanes& from) { return hn::Load(floats, from.each.data()); }
/// The same number in every lane.
HWY_INLINE Floats load(float number) { return hn::Set(floats, number); }
HWY_INLINE void store(Floats value, Lanes& to) { hn::Store(value, floats, to.each.data()); }

struct Vectors {
  Floats x;
  Floats y;
  Floats z;
};

HWY_INLINE Floats dot(const Vectors& a, const Vectors& b) {
  return hn::MulAdd(a.z, b.z, hn::MulAdd(a.y, b.y, a.x * b.x));
}

template <class Entry>
struct Matrix {
  Entry* first;
  std::size_t row_stride;
  std::size_t column_stride = 1;

  HWY_INLINE Matrix from(std::size_t row, std::size_t column) const {
    return {first + row * row_stride + column * column_stride, row_stride, column_stride};
  }
  HWY_INLINE Entry& at(std::size_t row, std::size_t column) const {
    return *from(row, column).first;
  }
  HWY_INLINE Matrix transposed() const { return {first, column_stride, row_stride}; }
};

enum class Product { replaces, adds };

/// A tile of the product, which stays in registers.
template <std::size_t height, std::size_t width, Product mode, class Entry>
HWY_INLINE void multiply_tile(Matrix<Entry> a, Matrix<Lanes> b, Matrix<Lanes> c,
                              std::size_t depth) {
  std::array<Floats, height * width> sums;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] = mode == Product::adds ? load(c.at(i / width, i % width)) : hn::Zero(floats);
  }
  for (std::size_t k = 0; k < depth; ++k) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i] = hn::MulAdd(load(a.at(i / width, k)), load(b.at(k, i % width)), sums[i]);
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    store(sums[i], c.at(i / width, i % width));
  }
}

struct Sizes {
  std::size_t rows;
  std::size_t columns;
  std::size_t depth;
};

/// c = a·b or c += a·b in each lane, in tiles of this height and width, and smaller ones at the
/// edges.
template <std::size_t height, std::size_t width, Product mode = Product::replaces, class Entry>
HWY_INLINE void multiply(Matrix<Entry> a, Matrix<Lanes> b, Matrix<Lanes> c, Sizes sizes) {
  const std::size_t rows = sizes.rows / height * height;
  const std::size_t columns = sizes.columns / width * width;
  for (std::size_t row = 0; row < rows; row += height) {
    for (std::size_t column = 0; column < columns; column += width) {
      multiply_tile<height, width, mode>(a.from(row, 0), b.from(0, column), c.from(row, column),
                                         sizes.depth);
    }
    for (std::size_t column = columns; width > 1 && column < sizes.columns; ++column) {
      multiply_tile<height, 1, mode>(a.from(row, 0), b.from(0, column), c.from(row, column),
                                     sizes.depth);
    }
  }
  if constexpr (height > 1) {
    if (rows < sizes.rows) {
      multiply<height - 1, width, mode>(a.from(rows, 0), b, c.from(rows, 0),
                                        {sizes.rows - rows, sizes.columns, sizes.depth});
    }
  }
}

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
