// The forces of a run: a sum of weighted terms.
//
// A term may also act in impulses: only at every n-th step, and then n times as strongly. This is
// r-RESPA, of Tuckerman, Berne and Martyna, J. Chem. Phys. 97, 1990 (1992). Far forces are all
// pairs less the near ones, in impulses, beside the near ones at every step.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "forces/force_term.hpp"

namespace zmelt::forces {

struct WeightedTerm {
  std::unique_ptr<ForceTerm> term;
  /// Of the part that acts at every step, and of the part that acts in impulses.
  double weight = 1;
  double impulse_weight = 0;

  double mean_weight() const { return weight + impulse_weight; }
};

class ForceSum {
 public:
  explicit ForceSum(std::vector<WeightedTerm> terms, std::int64_t steps_between_impulses = 1);

  /// As ForceTerm::forces, for what acts at this step. The energies count each term with its mean
  /// weight.
  void forces(std::int64_t step, const Kinematics& motion, double scale, std::span<double> out,
              Energies* energies);
  /// The forces that go with the last energies, if impulses make them differ from those that acted.
  /// Otherwise it is empty.
  std::span<const double> mean_forces() const { return mean_forces_; }

  /// One for each term, in place of its `weight`. From then on, whenever energies are asked for,
  /// they are computed for terms without weight too.
  void set_weights(std::initializer_list<double> weights);
  /// Without the weight. It needs `set_weights`.
  const Energies& energies_of_term(std::size_t term) const { return energies_of_term_[term]; }

  void follow_box(const Box& box);
  bool needs_tight_clusters() const;
  bool has_impulses() const { return has_impulses_; }

 private:
  /// `sum` becomes Σ weight_of(term) · its forces, over the terms whose weight is not zero.
  template <class Weight>
  void add_up(std::span<double> sum, const Weight& weight_of) const;

  std::vector<WeightedTerm> terms_;
  std::int64_t steps_between_impulses_;
  bool has_impulses_;
  /// The term that is the whole force between impulses, if one is. It writes its forces in place.
  ForceTerm* lone_term_ = nullptr;
  std::vector<std::vector<double>> forces_of_term_;
  /// Empty unless weights have been set.
  std::vector<Energies> energies_of_term_;
  std::vector<double> impulse_;
  std::vector<double> mean_forces_;
};

}  // namespace zmelt::forces
