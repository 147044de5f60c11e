// Spheres around clusters, and around blocks of 16 clusters, to rule out distant ones cheaply.
#if defined(ZMELT_BOUNDING_SPHERES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_BOUNDING_SPHERES_INL
#undef ZMELT_BOUNDING_SPHERES_INL
#else
#define ZMELT_BOUNDING_SPHERES_INL
#endif

#include "forces/tiles/lane_packing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

/// Sphere s of image m has the index m · image_stride + s, as the slots of Coordinates do.
class BoundingSpheres {
 public:
  BoundingSpheres(const VectorPlan& plan, std::size_t count)
      : plan_(plan),
        metric_(plan.period_A),
        count_(count),
        image_stride_(std::bit_ceil(round_up(count, most_lanes))),
        centres_(capacity()),
        radii_(make_array<float>(image_stride_ + most_lanes)) {}

  std::size_t capacity() const { return plan_.images.size() * image_stride_; }

  void follow_box() { metric_ = Metric<false>(plan_.period_A); }

  float radius(std::size_t sphere) const { return radii_[sphere]; }

  /// One sphere around each cluster. A register holds whole clusters, one in each four lanes.
  void enclose_clusters(const PointArrays& atoms, const float* atom_radii) {
    const PointArrays centres = centres_.arrays();
    constexpr LaneBits is_first = 0x1111 & ((1U << lanes) - 1);
    const auto middle = [](Ints points) HWY_ATTR {
      const Ints anchor = hn::Broadcast<0>(points);
      Ints back = hn::ShiftRight<2>(wrapping_difference(anchor, points));
      back = hn::Add(back, hn::Shuffle2301(back));
      return wrapping_difference(anchor, hn::Add(back, hn::Shuffle1032(back)));
    };
    for (std::size_t cluster = 0; cluster < count_; cluster += rows) {
      const Points members = atoms.run_from(cluster * cluster_size);
      const Points centre = {middle(members.x), middle(members.y), middle(members.z)};
      Floats reach = hn::Add(hn::Sqrt(metric_.between(members, centre).squared),
                             hn::Load(floats, atom_radii + cluster * cluster_size));
      reach = hn::Max(reach, hn::Shuffle2301(reach));
      reach = hn::Max(reach, hn::Shuffle1032(reach));
      pack(centre.x, is_first, centres.x + cluster);
      pack(centre.y, is_first, centres.y + cluster);
      pack(centre.z, is_first, centres.z + cluster);
      pack(reach, is_first, &radii_[cluster]);
    }
    Coordinates::pad(centres, count_, round_up(count_, most_lanes));
    repeat_for_images();
  }

  /// One sphere around each run of 16 smaller ones.
  void enclose_blocks(const BoundingSpheres& inner) {
    const PointArrays members = inner.centres_.arrays();
    const PointArrays centres = centres_.arrays();
    for (std::size_t block = 0; block < count_; ++block) {
      const std::size_t first = block * most_lanes;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const Ints anchor = hn::Set(ints, members.axis(axis)[first]);
        Ints back = hn::Zero(ints);
        for (std::size_t i = first; i < first + most_lanes; i += lanes) {
          const Ints points = hn::Load(ints, members.axis(axis) + i);
          back = hn::Add(back, hn::ShiftRight<4>(wrapping_difference(anchor, points)));
        }
        centres.axis(axis)[block] =
            hn::GetLane(wrapping_difference(anchor, hn::SumOfLanes(ints, back)));
      }
      Floats reach = hn::Zero(floats);
      for (std::size_t i = first; i < first + most_lanes; i += lanes) {
        const Floats squared = metric_.between(members.run_from(i), centres.only(block)).squared;
        reach = hn::Max(reach, hn::Add(hn::Sqrt(squared), hn::Load(floats, &inner.radii_[i])));
      }
      radii_[block] = hn::GetLane(hn::MaxOfLanes(floats, reach));
    }
    repeat_for_images();
  }

  /// The blocks up to this one, in any image, that come within `range` of it. Each is written as
  /// the index of its first sphere in `inner`, in rising order.
  std::size_t near_blocks(std::size_t block, float range, const BoundingSpheres& inner,
                          std::int32_t* out) const {
    const RangeTest test = range_test_for(block, block + 1, range);
    std::size_t size = 0;
    for (std::size_t image = 0; image < plan_.images.size(); ++image) {
      const std::size_t before = size;
      for (std::size_t first = 0; first <= block; first += lanes) {
        size += test.pass(image * image_stride_ + first, out + size);
      }
      for (std::int32_t& found : std::span(out + before, out + size)) {
        const std::size_t home = static_cast<std::size_t>(found) & (image_stride_ - 1);
        found = static_cast<std::int32_t>(image * inner.image_stride_ + home * most_lanes);
      }
    }
    return size;
  }

  /// The clusters before this one that come within `range` of it, out of the given blocks.
  std::size_t near_clusters(std::size_t cluster, float range, std::span<const std::int32_t> blocks,
                            std::int32_t* out) const {
    const RangeTest test = range_test_for(cluster, cluster, range);
    std::size_t size = 0;
    for (const std::int32_t first : blocks) {
      for (std::size_t part = 0; part < most_lanes; part += lanes) {
        size += test.pass(static_cast<std::size_t>(first) + part, out + size);
      }
    }
    return size;
  }

 private:
  /// Tests one sphere against a register of others.
  struct RangeTest {
    Metric<false> metric;
    Points centre;
    Floats reach;
    Ints end;
    Ints lane;
    PointArrays centres;
    const float* radii;
    std::size_t home_mask;

    /// Writes the indices that pass, and may overwrite a whole register's room.
    HWY_INLINE std::size_t pass(std::size_t first, std::int32_t* out) const {
      const std::size_t home = first & home_mask;
      const Floats limit = hn::Add(reach, hn::Load(floats, radii + home));
      const Floats squared = metric.between(centre, centres.run_from(first)).squared;
      const auto passed = hn::And(hn::Lt(hn::Add(lane, hn::Set(ints, static_cast<int>(home))), end),
                                  hn::RebindMask(ints, hn::Lt(squared, hn::Mul(limit, limit))));
      const Ints indices = hn::Add(lane, hn::Set(ints, static_cast<int>(first)));
      const LaneBits bits = bits_of(hn::RebindMask(floats, passed));
      pack(indices, bits, out);
      return hwy::PopCount(bits);
    }
  };

  HWY_INLINE RangeTest range_test_for(std::size_t sphere, std::size_t end, float range) const {
    return {metric_,
            centres_.arrays().only(sphere),
            hn::Set(floats, range + radii_[sphere]),
            hn::Set(ints, static_cast<int>(end)),
            hn::Iota(ints, 0),
            centres_.arrays(),
            radii_.get(),
            image_stride_ - 1};
  }

  void repeat_for_images() const {
    for (std::size_t image = 1; image < plan_.images.size(); ++image) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        std::int32_t* home = centres_.arrays().axis(axis);
        Coordinates::shift(home, count_, plan_.images[image][axis], home + image * image_stride_);
      }
    }
  }

  const VectorPlan& plan_;
  Metric<false> metric_;
  std::size_t count_;
  std::size_t image_stride_;
  PointStore centres_;
  hwy::AlignedFreeUniquePtr<float[]> radii_;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
