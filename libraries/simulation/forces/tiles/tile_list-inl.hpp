// The list of tiles that may hold a pair within the cutoff. See vector_kernels.hpp.
//
// It is a Verlet list of tiles. Candidates are filtered three times: by the bounding spheres of
// blocks of 16 clusters, by those of clusters, and by each atom's own skin.
#if defined(ZMELT_TILE_LIST_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_TILE_LIST_INL
#undef ZMELT_TILE_LIST_INL
#else
#define ZMELT_TILE_LIST_INL
#endif

#include "forces/tiles/bounding_spheres-inl.hpp"
#include "forces/tiles/verlet_skin-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

class TileList {
 public:
  explicit TileList(const Coordinates& coordinates)
      : now_(coordinates),
        plan_(coordinates.plan),
        skin_(plan_),
        clusters_(plan_, plan_.cell.clusters()),
        blocks_(plan_, round_up(plan_.cell.clusters(), most_lanes) / most_lanes),
        near_blocks_(blocks_.capacity() + lanes),
        near_clusters_(clusters_.capacity() + lanes),
        ends_(parts * plan_.cell.clusters() + 1),
        meets_itself_(plan_.cell.clusters()) {}

  /// Call it whenever the coordinates have been updated to these positions.
  void refresh(const Kinematics& motion) {
    ++age_;
    if (built_) {
      if (plan_.all_pairs || skin_.holds(now_)) {
        return;
      }
      skin_.tune(age_);
    }
    skin_.predict(motion);
    build();
  }

  /// The next refresh makes the list anew.
  void follow_box() {
    clusters_.follow_box();
    blocks_.follow_box();
    built_ = false;
  }

  struct Partners {
    const std::uint32_t* slots;
    const std::size_t* ends;
    /// For each cluster, whether it may have a pair with one of its own images.
    const std::uint8_t* meets_itself;

    /// The first slots of the earlier clusters, in any image, that the register of rows from this
    /// slot on has a tile with.
    std::span<const std::uint32_t> of(std::size_t slot) const {
      return {slots + ends[slot / rows], slots + ends[slot / rows + 1]};
    }
  };

  Partners partners() const { return {partners_.data(), ends_.data(), meets_itself_.data()}; }

  /// At most how many registers the pair loop goes through.
  std::size_t registers() const { return ends_.back() + plan_.images.size() * (ends_.size() - 1); }

 private:
  /// The registers in a tile. Each has a list of its own, which is shorter than the whole tile's.
  static constexpr std::size_t parts = cluster_size / rows;

  void build() {
    clusters_.enclose_clusters(skin_.centres(), skin_.radii());
    blocks_.enclose_blocks(clusters_);
    // The margin is far more than single precision can lose.
    const float range = now_.in_units(1.0001 * plan_.cutoff_A);
    const float shortest_edge = now_.in_units(std::ranges::min(plan_.cell.box.edges_A));
    std::size_t size = 0;
    std::size_t blocks = 0;
    for (std::size_t cluster = 0; cluster < plan_.cell.clusters(); ++cluster) {
      if (cluster % most_lanes == 0) {
        blocks = blocks_.near_blocks(cluster / most_lanes, range, clusters_, near_blocks_.data());
      }
      const std::size_t found = clusters_.near_clusters(
          cluster, range, std::span(near_blocks_).first(blocks), near_clusters_.data());
      if (partners_.size() < size + parts * found) {
        partners_.resize(size + parts * found + size / 4);
      }
      for (std::size_t part = 0; part < parts; ++part) {
        std::uint32_t* kept = partners_.data() + size;
        size += plan_.cubic() ? keep_touching<true>(cluster, part * rows, found, range, kept)
                              : keep_touching<false>(cluster, part * rows, found, range, kept);
        ends_[parts * cluster + part + 1] = size;
      }
      meets_itself_[cluster] = 2 * clusters_.radius(cluster) + range >= shortest_edge ? 1 : 0;
    }
    built_ = true;
    age_ = 0;
  }

  template <bool cubic>
  std::size_t keep_touching(std::size_t cluster, std::size_t first_row, std::size_t found,
                            float range, std::uint32_t* HWY_RESTRICT kept) const {
    const PointArrays atoms = skin_.centres();
    const float* radii = skin_.radii();
    const std::size_t home = now_.image_stride - 1;
    const Metric<cubic> metric(plan_.period_A);
    const Points own = atoms.as_rows(cluster * cluster_size, first_row);
    const Floats own_reach =
        hn::Add(hn::Set(floats, range),
                to_rows(hn::LoadDup128(floats, radii + cluster * cluster_size), first_row));
    std::size_t count = 0;
    for (const std::int32_t other : std::span(near_clusters_).first(found)) {
      const auto slot = static_cast<std::uint32_t>(static_cast<std::size_t>(other) * cluster_size);
      const Floats reach = hn::Add(own_reach, hn::LoadDup128(floats, radii + (slot & home)));
      const Floats squared = metric.between(own, atoms.as_columns(slot)).squared;
      kept[count] = slot;
      count += hn::AllFalse(floats, hn::Lt(squared, hn::Mul(reach, reach))) ? 0 : 1;
    }
    return count;
  }

  const Coordinates& now_;
  const VectorPlan& plan_;
  VerletSkin skin_;
  BoundingSpheres clusters_;
  BoundingSpheres blocks_;
  std::vector<std::int32_t> near_blocks_;
  std::vector<std::int32_t> near_clusters_;
  std::vector<std::uint32_t> partners_;
  std::vector<std::size_t> ends_;
  std::vector<std::uint8_t> meets_itself_;
  double age_ = 0;
  bool built_ = false;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
