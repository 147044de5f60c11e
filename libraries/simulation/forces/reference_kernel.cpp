#include "forces/reference_kernel.hpp"

#include <algorithm>
#include <cmath>

#include "atoms/near_pairs.hpp"

namespace zmelt::forces {
namespace {

class ReferenceKernel final : public ForceTerm {
 public:
  ReferenceKernel(const Cell& cell, Interactions interactions)
      : cell_(cell), interactions_(std::move(interactions)) {
    for (const Potential* part : interactions_.parts()) {
      cutoffs_A_.push_back(part->cutoff_A());
      energies_at_cutoff_eV_.push_back(part->pair(part->cutoff_A()).value);
    }
  }

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    std::ranges::fill(out, 0.0);
    energies_ = {missing, 0, 0, std::array<double, 6>()};
    if (std::ranges::all_of(motion.position_A, [](double x) { return std::abs(x) < 1e12; })) {
      find_pairs(motion);
      sum_pairs(motion, scale, out);
    }
    if (energies != nullptr) {
      *energies = energies_;
    }
  }

  void follow_box(const Box& box) override { cell_.box = box; }

 private:
  std::size_t kind_of(const atoms::NearPair& pair, const Kinematics& motion) const {
    const std::size_t elements = interactions_.elements();
    return elements == 1 ? 0 : motion.element[pair.i] * elements + motion.element[pair.j];
  }

  void sum_pairs(const Kinematics& motion, double scale, std::span<double> out) {
    if (interactions_.elements() == 1) {
      interactions_.between(0, 0).pairs(distances_, terms_);
    } else {
      for (std::size_t p = 0; p < pairs_.size(); ++p) {
        terms_[p] = interactions_.parts()[kind_of(pairs_[p], motion)]->pair(distances_[p]);
      }
    }
    energies_ = {0, 0, static_cast<double>(pairs_.size())};
    std::array<double, 6>& tensor_eV = energies_.virial_tensor_eV.emplace();
    if (interactions_.has_embedding()) {
      add_embedding(motion);
    }
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      energies_.shift_eV += energies_at_cutoff_eV_[kind_of(pairs_[p], motion)];
      energies_.potential_eV += terms_[p].value;
      energies_.virial_eV -= terms_[p].slope * distances_[p];
      for (std::size_t i = 0; i < atoms::tensor_axes.size(); ++i) {
        const auto [a, b] = atoms::tensor_axes[i];
        tensor_eV[i] -=
            terms_[p].slope / distances_[p] * pairs_[p].separation[a] * pairs_[p].separation[b];
      }
      const double strength = -scale * terms_[p].slope / distances_[p];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        out[axis * cell_.stride() + pairs_[p].i] += strength * pairs_[p].separation[axis];
        out[axis * cell_.stride() + pairs_[p].j] -= strength * pairs_[p].separation[axis];
      }
    }
  }

  void find_pairs(const Kinematics& motion) {
    std::vector<Vector3> points(cell_.atoms);
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      points[slot] = cell_.vector_at(motion.position_A, slot);
    }
    atoms::find_near_pairs(points, cell_.box.edges_A, interactions_.cutoff_A(), pairs_);
    std::erase_if(pairs_, [&](const atoms::NearPair& pair) {
      const double cutoff_A = cutoffs_A_[kind_of(pair, motion)];
      return dot(pair.separation, pair.separation) >= cutoff_A * cutoff_A;
    });
    distances_.clear();
    for (const atoms::NearPair& pair : pairs_) {
      distances_.push_back(std::sqrt(dot(pair.separation, pair.separation)));
    }
    terms_.resize(pairs_.size());
  }

  /// Adds Σ F(ρ) to the energy, and F′ᵢ ρ′ⱼ(r) + F′ⱼ ρ′ᵢ(r) to each pair's slope.
  void add_embedding(const Kinematics& motion) {
    std::vector<double> densities(cell_.atoms);
    std::vector<std::array<double, 2>> density_slopes(pairs_.size());
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const std::size_t a = motion.element_in(pairs_[p].i);
      const std::size_t b = motion.element_in(pairs_[p].j);
      const ValueAndSlope at_i = interactions_.between(a, b).embedding()->density(distances_[p]);
      const ValueAndSlope at_j =
          a == b ? at_i : interactions_.between(b, a).embedding()->density(distances_[p]);
      densities[pairs_[p].i] += at_i.value;
      densities[pairs_[p].j] += at_j.value;
      density_slopes[p] = {at_i.slope, at_j.slope};
    }
    std::vector<ValueAndSlope> embedded(cell_.atoms);
    interactions_.embed(motion, densities, embedded);
    energies_.atoms_beyond_table = interactions_.count_beyond_table(motion, densities);
    for (const ValueAndSlope& atom : embedded) {
      energies_.potential_eV += atom.value;
    }
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      terms_[p].slope += embedded[pairs_[p].i].slope * density_slopes[p][0] +
                         embedded[pairs_[p].j].slope * density_slopes[p][1];
    }
  }

  Cell cell_;
  Interactions interactions_;
  /// For each kind of pair.
  std::vector<double> cutoffs_A_;
  std::vector<double> energies_at_cutoff_eV_;
  std::vector<atoms::NearPair> pairs_;
  std::vector<double> distances_;
  std::vector<ValueAndSlope> terms_;
  Energies energies_;
};

}  // namespace

std::unique_ptr<ForceTerm> make_reference_kernel(const Cell& cell,
                                                 const Interactions& interactions) {
  return std::make_unique<ReferenceKernel>(cell, interactions);
}

}  // namespace zmelt::forces
