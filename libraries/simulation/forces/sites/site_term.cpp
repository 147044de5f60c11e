#include "forces/sites/site_term.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/align/aligned_allocator.hpp>
#include <cmath>
#include <cstring>

#include "forces/sites/neighbour_list.hpp"

namespace zmelt::forces {
namespace {

/// It fills a register of any width, and its neighbours stay in the cache.
constexpr std::size_t batch_size = most_lanes;

class SiteTerm final : public ForceTerm {
 public:
  SiteTerm(const Cell& cell, const Interactions& interactions,
           std::unique_ptr<SiteEvaluator> evaluator, std::vector<double> collapse_A)
      : cell_(cell),
        collapse_A_(std::move(collapse_A)),
        longest_collapse_A_(std::ranges::max(collapse_A_)),
        evaluator_(std::move(evaluator)),
        list_(cell, interactions.cutoff_A()),
        waiting_(interactions.elements()),
        forces_eV_per_A_(cell.atoms) {}

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    list_.update(motion);
    const std::size_t room = std::max(slots_.size(), batch_size * list_.most_neighbours());
    neighbours_.resize(room);
    slots_.resize(room);
    gradients_eV_per_A_.resize(room);
    std::ranges::fill(forces_eV_per_A_, Vector3{});
    if (energies != nullptr) {
      *energies = {.virial_tensor_eV = std::array<double, 6>()};
    }
    for (std::uint32_t slot = 0; slot < cell_.atoms; ++slot) {
      const std::size_t element = motion.element_in(slot);
      waiting_[element].push_back(slot);
      if (waiting_[element].size() == batch_size) {
        evaluate_batch(element, energies);
      }
    }
    for (std::size_t element = 0; element < waiting_.size(); ++element) {
      if (!waiting_[element].empty()) {
        evaluate_batch(element, energies);
      }
    }
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        out[axis * cell_.stride() + slot] = scale * forces_eV_per_A_[slot][axis];
      }
    }
  }

  void follow_box(const Box& box) override {
    list_.follow_box(box);
    shrinkage_ = std::min(std::cbrt(box.volume_A3() / cell_.box.volume_A3()), 1.0);
  }

 private:
  void evaluate_batch(std::size_t element, Energies* energies) {
    centres_.swap(waiting_[element]);
    waiting_[element].clear();
    sites_.clear();
    std::size_t used = 0;
    for (const std::uint32_t centre : centres_) {
      const auto [count, least_A2] =
          list_.find(centre, neighbours_.data() + used, slots_.data() + used);
      sites_.push_back({std::span(neighbours_).subspan(used, count),
                        std::span(gradients_eV_per_A_).subspan(used, count)});
      used += count;
      if (least_A2 < longest_collapse_A_ * longest_collapse_A_) {
        refuse_collapse(element, sites_.back());
      }
    }
    if (used > 0) {
      std::memset(gradients_eV_per_A_.data(), 0, used * sizeof(Vector3));
    }
    evaluator_->evaluate(element, sites_);
    add_forces();
    if (energies != nullptr) {
      add_energies(used, *energies);
    }
  }

  void refuse_collapse(std::size_t element, const Site& site) const {
    for (const auto& [offset_A, other] : site.neighbours) {
      if (const double r = std::sqrt(dot(offset_A, offset_A));
          r < shrinkage_ * collapse_A_[element * waiting_.size() + other]) {
        throw OutOfRange(
            fmt::format("two atoms have collapsed onto each other, to {:.2g} Å. The potential may "
                        "have a hole there, where it was not fitted",
                        r));
      }
    }
  }

  void add_forces() {
    const std::uint32_t* slot = slots_.data();
    Vector3* forces = forces_eV_per_A_.data();
    for (std::size_t site = 0; site < sites_.size(); ++site) {
      Vector3 own = {};
      for (const Vector3& gradient : sites_[site].gradients_eV_per_A) {
        const double x = gradient[0];
        const double y = gradient[1];
        const double z = gradient[2];
        Vector3& force = forces[*slot++];
        force = {force[0] - x, force[1] - y, force[2] - z};
        own = {own[0] + x, own[1] + y, own[2] + z};
      }
      for (std::size_t axis = 0; axis < 3; ++axis) {
        forces[centres_[site]][axis] += own[axis];
      }
    }
  }

  void add_energies(std::size_t neighbours, Energies& energies) const {
    for (const Site& site : sites_) {
      energies.potential_eV += site.energy_eV;
    }
    // A site's energy does not change when it is turned, so its share of the tensor is symmetric.
    std::array<double, 6> tensor_eV = energies.virial_tensor_eV.value();
    for (std::size_t i = 0; i < neighbours; ++i) {
      const auto [x, y, z] = neighbours_[i].offset_A;
      const auto [gx, gy, gz] = gradients_eV_per_A_[i];
      tensor_eV = {tensor_eV[0] - x * gx, tensor_eV[1] - y * gy, tensor_eV[2] - z * gz,
                   tensor_eV[3] - x * gy, tensor_eV[4] - x * gz, tensor_eV[5] - y * gz};
    }
    energies.virial_tensor_eV = tensor_eV;
    energies.virial_eV = tensor_eV[0] + tensor_eV[1] + tensor_eV[2];
    energies.pairs += static_cast<double>(neighbours) / 2;
  }

  Cell cell_;
  std::vector<double> collapse_A_;
  double longest_collapse_A_;
  double shrinkage_ = 1;
  std::unique_ptr<SiteEvaluator> evaluator_;
  NeighbourList list_;
  /// For each element, the slots that its next batch has so far.
  std::vector<std::vector<std::uint32_t>> waiting_;
  std::vector<Vector3> forces_eV_per_A_;
  /// The present batch: its sites and their slots, and then all their neighbours in a row.
  std::vector<Site> sites_;
  std::vector<std::uint32_t> centres_;
  std::vector<Neighbour, boost::alignment::aligned_allocator<Neighbour, 64>> neighbours_;
  std::vector<std::uint32_t> slots_;
  std::vector<Vector3> gradients_eV_per_A_;
};

}  // namespace

std::unique_ptr<ForceTerm> make_site_term(const Cell& cell, const Interactions& interactions,
                                          std::unique_ptr<SiteEvaluator> evaluator,
                                          std::vector<double> collapse_A) {
  return std::make_unique<SiteTerm>(cell, interactions, std::move(evaluator),
                                    std::move(collapse_A));
}

}  // namespace zmelt::forces
