// The Verlet skin, as a sphere for each atom in which it is likely to stay for the next dozen
// steps. The tile list is made for these spheres, and is valid until an atom leaves its own. See
// vector_kernels.hpp.
#if defined(ZMELT_VERLET_SKIN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_VERLET_SKIN_INL
#undef ZMELT_VERLET_SKIN_INL
#else
#define ZMELT_VERLET_SKIN_INL
#endif

#include <cmath>

#include "forces/tiles/tile_geometry-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

class VerletSkin {
 public:
  explicit VerletSkin(const VectorPlan& plan)
      : plan_(plan),
        centres_(plan),
        centres_A_(3 * plan.cell.stride()),
        radii_(make_array<float>(plan.cell.stride())),
        typical_A_(0.025 * plan.cell.spacing_A) {}

  PointArrays centres() const { return centres_.atoms(); }
  /// For each home slot, in the units of Separations.
  const float* radii() const { return radii_.get(); }

  bool holds(const Coordinates& now) const {
    const Metric<false> metric(plan_.period_A);
    const PointArrays atoms = now.atoms();
    const PointArrays middles = centres();
    Floats worst = hn::Set(floats, -1);
    for (std::size_t slot = 0; slot < plan_.cell.atoms; slot += lanes) {
      const Floats radius = hn::Load(floats, radii() + slot);
      const Floats allowed = hn::NegMulSub(radius, radius, hn::Load(floats, now.excess() + slot));
      worst = hn::Max(
          worst,
          hn::Add(metric.between(atoms.run_from(slot), middles.run_from(slot)).squared, allowed));
    }
    return hn::AllTrue(floats, hn::Lt(worst, hn::Zero(floats)));
  }

  /// Wider spheres lengthen the list, and narrower ones need more builds, each of which costs about
  /// 0.7 steps. This moves towards the least sum, given how long the last spheres held.
  void tune(double steps_held) {
    const double spacing_A = plan_.cell.spacing_A;
    const double best_A = 0.7 * (plan_.cutoff_A + spacing_A) / (6 * (1 + margin) * steps_held);
    typical_A_ = std::clamp(typical_A_ * std::pow(best_A / typical_A_, 0.1), 0.005 * spacing_A,
                            0.2 * spacing_A);
  }

  /// Each sphere has the chord of its atom's parabolic flight as a diameter, plus a margin.
  void predict(const Kinematics& motion) {
    const double time_ps =
        std::min(2 * typical_A_ / root_mean_square(motion.velocity_A_per_ps),
                 std::sqrt(4 * typical_A_ / root_mean_square(motion.acceleration_A_per_ps2)));
    const double margin_A = plan_.all_pairs ? 1e3 * plan_.cutoff_A : margin * typical_A_;
    const double unit_A = centres_.unit_A();
    const std::size_t stride = plan_.cell.stride();
    for (std::size_t slot = 0; slot < stride; slot += hn::MaxLanes(doubles)) {
      auto squared = hn::Zero(doubles);
      for (std::size_t i = slot; i < 3 * stride; i += stride) {
        const auto speed = hn::MulAdd(hn::LoadU(doubles, &motion.acceleration_A_per_ps2[i]),
                                      hn::Set(doubles, time_ps / 2),
                                      hn::LoadU(doubles, &motion.velocity_A_per_ps[i]));
        const auto half_chord = hn::Mul(speed, hn::Set(doubles, time_ps / 2));
        hn::StoreU(hn::Add(hn::LoadU(doubles, &motion.position_A[i]), half_chord), doubles,
                   &centres_A_[i]);
        squared = hn::MulAdd(half_chord, half_chord, squared);
      }
      const auto radius = hn::MulAdd(hn::Sqrt(squared), hn::Set(doubles, 1 / unit_A),
                                     hn::Set(doubles, margin_A / unit_A));
      constexpr hn::Rebind<float, decltype(doubles)> narrow;
      hn::Store(hn::DemoteTo(narrow, radius), narrow, &radii_[slot]);
    }
    centres_.update(centres_A_);
    Coordinates::pad(centres(), plan_.cell.atoms, stride);
  }

 private:
  static constexpr hn::ScalableTag<double> doubles = {};
  /// Room for what a parabola misses, as a fraction of the typical radius.
  static constexpr double margin = 0.3;

  /// Over the atoms, and never zero.
  double root_mean_square(std::span<const double> components) const {
    auto sum = hn::Set(doubles, 1e-20);
    for (std::size_t i = 0; i < components.size(); i += hn::MaxLanes(doubles)) {
      const auto value = hn::LoadU(doubles, &components[i]);
      sum = hn::MulAdd(value, value, sum);
    }
    return std::sqrt(hn::GetLane(hn::SumOfLanes(doubles, sum)) /
                     static_cast<double>(plan_.cell.atoms));
  }

  const VectorPlan& plan_;
  Coordinates centres_;
  std::vector<double> centres_A_;
  hwy::AlignedFreeUniquePtr<float[]> radii_;
  double typical_A_;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
