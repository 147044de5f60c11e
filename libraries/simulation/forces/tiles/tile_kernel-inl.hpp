// One step's work for the vector kernel: choose a formula, and run the pair loop over it.
#if defined(ZMELT_TILE_KERNEL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_TILE_KERNEL_INL
#undef ZMELT_TILE_KERNEL_INL
#else
#define ZMELT_TILE_KERNEL_INL
#endif

#include <numeric>

#include "forces/tiles/formulas-inl.hpp"
#include "forces/tiles/packed_pairs-inl.hpp"
#include "forces/tiles/tile_loop-inl.hpp"
#include "forces/tiles/tile_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::forces::HWY_NAMESPACE {

class TileKernel final : public ForceTerm {
 public:
  explicit TileKernel(const VectorPlan& plan)
      : plan_(plan),
        has_embedding_(plan.interactions.has_embedding()),
        coordinates_(plan),
        list_(coordinates_),
        packed_(coordinates_, list_),
        partial_sums_(make_array<float>(3 * rows * plan.cell.stride())),
        slopes_(make_array<float>(plan.cell.stride())) {
    if (plan.powers) {
      powers_.emplace(*plan.powers, coordinates_);
    }
    if (has_embedding_) {
      densities_.resize(plan.cell.stride());
      embedded_.resize(plan.cell.atoms);
    }
  }

  void forces(const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies) override {
    coordinates_.update(motion.position_A);
    list_.refresh(motion);
    const Wanted wanted{motion, scale, out, energies};
    if (powers_) {
      sum_forces(PairTerm<InversePowerFormula>{*powers_}, wanted);
      return;
    }
#if HWY_TARGET <= HWY_AVX3
    // A rare, very close pair falls outside the compact tables; that step is done again.
    if (plan_.compact && table_forces(CompactFormula(*plan_.compact, coordinates_), wanted)) {
      return;
    }
#endif
    if (plan_.interactions.elements() == 1) {
      table_forces<PackedFormula>(packed_.evaluate<false>(motion, energies != nullptr), wanted);
    } else {
      mixed_forces(wanted);
    }
  }

  /// The plan has the new box already.
  void follow_box(const Box& /*box*/) override {
    list_.follow_box();
    if (powers_) {
      powers_.emplace(*plan_.powers, coordinates_);
    }
  }

 private:
  struct Wanted {
    const Kinematics& motion;
    double scale;
    std::span<double> forces;
    Energies* energies;
  };

  void mixed_forces(const Wanted& wanted) {
    const MixedFormula formula = packed_.evaluate<true>(wanted.motion, wanted.energies != nullptr);
    if (has_embedding_) {
      embedded_forces(formula, wanted);
    } else {
      sum_forces(PairTerm<PackedFormula>{formula}, wanted);
    }
    if (wanted.energies != nullptr) {
      const std::vector<std::size_t>& counts = packed_.pairs_of_kind();
      wanted.energies->pairs = static_cast<double>(std::reduce(counts.begin(), counts.end()));
      wanted.energies->shift_eV = std::inner_product(
          counts.begin(), counts.end(), plan_.energies_at_cutoff_eV.begin(), 0.0, std::plus(),
          [](std::size_t count, double each_eV) { return static_cast<double>(count) * each_eV; });
    }
  }

  /// This and the next three return whether the formula held for every pair.
  template <class Formula>
  bool table_forces(const Formula& formula, const Wanted& wanted) {
    return has_embedding_ ? embedded_forces(formula, wanted)
                          : sum_forces(PairTerm<Formula>{formula}, wanted);
  }

  template <class Formula>
  bool embedded_forces(const Formula& formula, const Wanted& wanted) {
    if (!embed(formula, wanted.motion)) {
      return false;
    }
    sum_forces(EmbeddedTerm<Formula>{formula, slopes_.get()}, wanted);
    if (wanted.energies != nullptr) {
      for (const ValueAndSlope& atom : embedded_) {
        wanted.energies->potential_eV += atom.value;
      }
      if (wanted.energies->virial_tensor_eV) {
        wanted.energies->atoms_beyond_table = plan_.interactions.count_beyond_table(
            wanted.motion, std::span(densities_).first(plan_.cell.atoms));
      }
    }
    return true;
  }

  template <class Term>
  bool sum_forces(const Term& term, const Wanted& wanted) {
    float* partial_sums = partial_sums_.get();
    TensorSum<Term> sum{{{term, partial_sums}}};
    const double unit_A = coordinates_.unit_A();
    const double unit_eV_per_A = term.formula.strength_eV_per_A2 * unit_A;
    if (wanted.energies == nullptr) {
      sum_over_tiles<PairForceSum<Term>>(coordinates_, list_, sum);
    } else {
      // This is rare, and a cubic box gives the same bits without its own code.
      Energies& energies = *wanted.energies;
      if (energies.virial_tensor_eV) {
        pair_loop<false>(coordinates_, list_, sum);
        std::ranges::transform(sum.tensor, energies.virial_tensor_eV->begin(),
                               [&](double each) { return each * unit_eV_per_A * unit_A; });
      } else {
        pair_loop<false, EnergySum<Term>>(coordinates_, list_, sum);
      }
      energies.potential_eV = sum.energy_eV;
      energies.virial_eV = sum.virial * unit_eV_per_A * unit_A;
      energies.pairs = static_cast<double>(sum.pairs);
      energies.shift_eV = energies.pairs * plan_.energies_at_cutoff_eV[0];
    }
    const Cell cell = plan_.cell;
    const double scale = wanted.scale * unit_eV_per_A;
    double* out = wanted.forces.data();
    for (std::size_t slot = 0; slot < cell.atoms; slot += lanes) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        collect(partial_sums + 3 * rows * slot + axis * lanes, 3 * lanes, scale,
                out + axis * cell.stride() + slot);
      }
    }
    return sum.term.formula.held();
  }

  /// Finds each atom's F and F′.
  template <class Formula>
  bool embed(const Formula& formula, const Kinematics& motion) {
    DensitySum<PairTerm<Formula>> sum{{formula}, partial_sums_.get()};
    sum_over_tiles(coordinates_, list_, sum);
    const std::size_t atoms = plan_.cell.atoms;
    for (std::size_t slot = 0; slot < atoms; slot += lanes) {
      collect(&partial_sums_[rows * slot], lanes, 1, &densities_[slot]);
    }
    if (!sum.term.formula.held()) {
      return false;
    }
    plan_.interactions.embed(motion, std::span(densities_).first(atoms), embedded_);
    for (std::size_t slot = 0; slot < atoms; ++slot) {
      slopes_[slot] = static_cast<float>(embedded_[slot].slope);
    }
    return true;
  }

  const VectorPlan& plan_;
  bool has_embedding_;
  Coordinates coordinates_;
  TileList list_;
  PackedPairs packed_;
  std::optional<InversePowerFormula> powers_;
  /// Zero between steps.
  hwy::AlignedFreeUniquePtr<float[]> partial_sums_;
  hwy::AlignedFreeUniquePtr<float[]> slopes_;
  std::vector<double> densities_;
  std::vector<ValueAndSlope> embedded_;
};

}  // namespace zmelt::forces::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
