// The neighbours of a register of sites, in rows with one neighbour of each site.
#if defined(ZMELT_NEP_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_NEP_ROWS_INL
#undef ZMELT_NEP_ROWS_INL
#else
#define ZMELT_NEP_ROWS_INL
#endif

#include <algorithm>
#include <cstring>

#include "lanes-inl.hpp"
#include "zmelt/many_body.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

struct Row {
  /// First the directions, and at last the gradients.
  Lanes x;
  Lanes y;
  Lanes z;
  Lanes distance;

  HWY_INLINE Vectors get() const { return {load(x), load(y), load(z)}; }
  HWY_INLINE void set(const Vectors& v) {
    store(v.x, x);
    store(v.y, y);
    store(v.z, z);
  }

  /// While it is filled or emptied, a row holds each lane's four numbers side by side, from this
  /// byte on. One access then moves a neighbour.
  static std::size_t byte_of(std::size_t lane) {
    return lane % 4 * sizeof(Lanes) + lane / 4 * 4 * sizeof(float);
  }

  /// Changes from that layout to the members', or back.
  HWY_INLINE void transpose() {
    constexpr hn::ScalableTag<double> twos;
    const auto low_xy = hn::BitCast(twos, hn::InterleaveLower(floats, load(x), load(y)));
    const auto high_xy = hn::BitCast(twos, hn::InterleaveUpper(floats, load(x), load(y)));
    const auto low_zd = hn::BitCast(twos, hn::InterleaveLower(floats, load(z), load(distance)));
    const auto high_zd = hn::BitCast(twos, hn::InterleaveUpper(floats, load(z), load(distance)));
    store(hn::BitCast(floats, hn::InterleaveLower(twos, low_xy, low_zd)), x);
    store(hn::BitCast(floats, hn::InterleaveUpper(twos, low_xy, low_zd)), y);
    store(hn::BitCast(floats, hn::InterleaveLower(twos, high_xy, high_zd)), z);
    store(hn::BitCast(floats, hn::InterleaveUpper(twos, high_xy, high_zd)), distance);
  }
};

/// Each element has two groups of rows: the near neighbours, within the angular cutoff, and the far
/// ones. So a row needs one set of coefficients, and a far one only the radial functions. Where a
/// site has too few neighbours for a group, it gets some beyond every cutoff.
class Rows {
 public:
  explicit Rows(std::size_t elements) : sizes_(2 * elements), ends_(2 * elements * lanes) {}

  std::span<Row> near(std::size_t element) { return group(2 * element); }
  std::span<Row> far(std::size_t element) { return group(2 * element + 1); }

  /// There is at most a site for each lane. Returns the least distance in any row.
  HWY_NOINLINE float fill(std::span<const Site> sites, const float* angular_cutoffs_A2) {
    for (const Site& site : sites) {
      room_ = std::max(room_, site.neighbours.size());
    }
    rows_.resize(sizes_.size() * room_);
    places_.resize(lanes * room_);
    std::ranges::fill(sizes_, 0);
    std::uint32_t* place = places_.data();
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      std::uint32_t* ends = &ends_[lane * sizes_.size()];
      for (std::size_t group = 0; group < sizes_.size(); ++group) {
        ends[group] = static_cast<std::uint32_t>(group * room_);
      }
      char* own = reinterpret_cast<char*>(rows_.data()) + Row::byte_of(lane);
      for (const Neighbour& neighbour :
           lane < sites.size() ? sites[lane].neighbours : std::span<const Neighbour>()) {
        FourWords bits;
        std::memcpy(&bits, &neighbour, sizeof bits);
        const FourFloats offset_A = __builtin_convertvector(
            reinterpret_cast<FourDoubles>(bits & FourWords{-1, -1, -1, 0}), FourFloats);
        const FourFloats squares_A2 = offset_A * offset_A;
        const bool is_far =
            squares_A2[0] + squares_A2[1] + squares_A2[2] >= angular_cutoffs_A2[neighbour.element];
        const std::uint32_t row = *place++ = ends[2 * neighbour.element + (is_far ? 1 : 0)]++;
        std::memcpy(own + row * sizeof(Row), &offset_A, sizeof offset_A);
      }
      for (std::size_t group = 0; group < sizes_.size(); ++group) {
        sizes_[group] = std::max(sizes_[group], ends[group] - group * room_);
      }
    }
    return finish_filling();
  }

  /// For the sites that it was filled with.
  HWY_NOINLINE void write_gradients(std::span<Site> sites) {
    for (std::size_t index = 0; index < sizes_.size(); ++index) {
      for (Row& row : group(index)) {
        row.transpose();
      }
    }
    const std::uint32_t* place = places_.data();
    for (std::size_t lane = 0; lane < sites.size(); ++lane) {
      const char* own = reinterpret_cast<const char*>(rows_.data()) + Row::byte_of(lane);
      for (Vector3& gradient : sites[lane].gradients_eV_per_A) {
        FourFloats narrow;
        std::memcpy(&narrow, own + *place++ * sizeof(Row), sizeof narrow);
        const FourDoubles wide = __builtin_convertvector(narrow, FourDoubles);
        gradient = {wide[0], wide[1], wide[2]};
      }
    }
  }

 private:
  using FourFloats = float __attribute__((vector_size(16)));
  using FourDoubles = double __attribute__((vector_size(32)));
  using FourWords = std::int64_t __attribute__((vector_size(32)));

  std::span<Row> group(std::size_t index) {
    return std::span(rows_).subspan(index * room_, sizes_[index]);
  }

  /// Fills the gaps, and turns the offsets into directions and distances.
  HWY_INLINE float finish_filling() {
    const Floats beyond_A = load(1e4F);
    Floats least_A = beyond_A;
    for (std::size_t index = 0; index < sizes_.size(); ++index) {
      Lanes sizes;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        sizes.each[lane] = static_cast<float>(ends_[lane * sizes_.size() + index] - index * room_);
      }
      Floats left = load(sizes);
      for (Row& row : group(index)) {
        row.transpose();
        const auto is_filled = left > hn::Zero(floats);
        left = left - load(1);
        const Vectors offset = {hn::IfThenElse(is_filled, load(row.x), beyond_A),
                                hn::IfThenElseZero(is_filled, load(row.y)),
                                hn::IfThenElseZero(is_filled, load(row.z))};
        const Floats r = hn::Sqrt(dot(offset, offset));
        const Floats inverse_r = load(1) / r;
        store(r, row.distance);
        row.set({offset.x * inverse_r, offset.y * inverse_r, offset.z * inverse_r});
        least_A = hn::Min(least_A, r);
      }
    }
    return hn::GetLane(hn::MinOfLanes(floats, least_A));
  }

  /// Each group has room for this many rows.
  std::size_t room_ = 0;
  std::vector<Row> rows_;
  std::vector<std::size_t> sizes_;
  /// For each lane and group, the row after the last one that it fills.
  std::vector<std::uint32_t> ends_;
  /// The row of each neighbour, site after site.
  std::vector<std::uint32_t> places_;
};

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
