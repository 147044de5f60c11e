#include "engine/reference_kernel.hpp"

#include <algorithm>
#include <cmath>

#include "engine/near_pairs.hpp"

namespace zmelt::engine {
namespace {

class ReferenceKernel final : public Kernel {
 public:
  ReferenceKernel(const Cell& cell, const Potential& potential)
      : cell_(cell), potential_(potential) {}

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    std::ranges::fill(out, 0.0);
    energies_ = {missing, 0, 0, std::array<double, 6>()};
    if (std::ranges::all_of(motion.position_A, [](double x) { return std::abs(x) < 1e12; })) {
      find_pairs(motion.position_A);
      sum_pairs(scale, out);
    }
    if (energies != nullptr) {
      *energies = energies_;
    }
  }

 private:
  void sum_pairs(double scale, std::span<double> out) {
    potential_.pairs(distances_, terms_);
    energies_ = {0, 0, static_cast<double>(pairs_.size())};
    std::array<double, 6>& tensor_eV = energies_.virial_tensor_eV.emplace();
    if (const Embedding* embedding = potential_.embedding()) {
      add_embedding(*embedding);
    }
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      energies_.potential_eV += terms_[p].value;
      energies_.virial_eV -= terms_[p].slope * distances_[p];
      for (std::size_t i = 0; i < tensor_axes.size(); ++i) {
        const auto [a, b] = tensor_axes[i];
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

  void find_pairs(std::span<const double> position_A) {
    std::vector<Vector3> points(cell_.atoms);
    for (std::size_t slot = 0; slot < cell_.atoms; ++slot) {
      points[slot] = cell_.vector_at(position_A, slot);
    }
    find_near_pairs(points, cell_.box_A, potential_.cutoff_A(), pairs_);
    distances_.clear();
    for (const NearPair& pair : pairs_) {
      distances_.push_back(std::sqrt(dot(pair.separation, pair.separation)));
    }
    terms_.resize(pairs_.size());
  }

  /// Adds Σ F(ρ) to the energy, and (F′ᵢ + F′ⱼ) ρ′(r) to each pair's slope.
  void add_embedding(const Embedding& embedding) {
    std::vector<double> densities(cell_.atoms);
    std::vector<double> density_slopes(pairs_.size());
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const ValueAndSlope density = embedding.density(distances_[p]);
      densities[pairs_[p].i] += density.value;
      densities[pairs_[p].j] += density.value;
      density_slopes[p] = density.slope;
    }
    std::vector<ValueAndSlope> embedded(cell_.atoms);
    embedding.embed(densities, embedded);
    energies_.atoms_beyond_table = count_above(densities, embedding.highest_density());
    for (const ValueAndSlope& atom : embedded) {
      energies_.potential_eV += atom.value;
    }
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      terms_[p].slope +=
          (embedded[pairs_[p].i].slope + embedded[pairs_[p].j].slope) * density_slopes[p];
    }
  }

  const Cell& cell_;
  const Potential& potential_;
  std::vector<NearPair> pairs_;
  std::vector<double> distances_;
  std::vector<ValueAndSlope> terms_;
  Energies energies_;
};

}  // namespace

std::unique_ptr<Kernel> make_reference_kernel(const Cell& cell, const Potential& potential) {
  return std::make_unique<ReferenceKernel>(cell, potential);
}

}  // namespace zmelt::engine
