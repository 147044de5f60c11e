// The vector kernel as a force term, in a box that may change.
#include <fmt/format.h>

#include "forces/tiles/vector_kernels.hpp"

namespace zmelt::forces {
namespace {

class TileTerm final : public ForceTerm {
 public:
  TileTerm(std::shared_ptr<const VectorPlan> plan, VectorTarget target)
      : shared_plan_(std::move(plan)),
        target_(target),
        kernel_(make_vector_kernel(*shared_plan_, target)) {}

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    kernel_->forces(motion, scale, out, energies);
  }

  void follow_box(const Box& box) override {
    const bool was_shared = !own_plan_;
    VectorPlan& plan = was_shared ? own_plan_.emplace(*shared_plan_) : *own_plan_;
    const auto layout = [&] { return std::pair(plan.images, plan.all_pairs); };
    const auto before = layout();
    plan.set_cell({box, plan.cell.atoms, plan.cell.spacing_A});
    if (was_shared || layout() != before) {
      kernel_ = make_vector_kernel(plan, target_);
    } else {
      kernel_->follow_box(box);
    }
  }

  bool needs_tight_clusters() const override {
    return !(own_plan_ ? *own_plan_ : *shared_plan_).all_pairs;
  }

 private:
  std::shared_ptr<const VectorPlan> shared_plan_;
  std::optional<VectorPlan> own_plan_;
  VectorTarget target_;
  std::unique_ptr<ForceTerm> kernel_;
};

}  // namespace

std::unique_ptr<ForceTerm> make_tile_term(std::shared_ptr<const VectorPlan> plan,
                                          VectorTarget target) {
  return std::make_unique<TileTerm>(std::move(plan), target);
}

void report_overlap(double closest_A) {
  throw OutOfRange(fmt::format(
      "two atoms overlap, or are closer than the {:.3g} Å at which the potential's table starts",
      closest_A));
}

}  // namespace zmelt::forces
