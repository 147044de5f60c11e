// Chooses the force terms that compute a potential, for the system's cell and for any other.
#pragma once

#include <map>
#include <mutex>

#include "dynamics/model.hpp"
#include "forces/tiles/vector_kernels.hpp"
#include "zmelt/many_body.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::dynamics {

/// How many an atom has within the cutoff, on average.
double neighbours_within(double cutoff_A, const forces::Cell& cell);

class PotentialForces {
 public:
  using Maker = std::function<forces::ForceSum()>;

  /// For each kind of pair, `collapse_A` has a distance that no heat brings two atoms to. If a
  /// many-body potential does, it has a hole there. Throws Error if the potential cannot be used.
  PotentialForces(forces::Interactions interactions, const forces::Cell& own_cell,
                  std::vector<double> collapse_A, bool double_precision);

  /// Whether the vector kernel computes a pair potential.
  bool can_split() const { return plan_ && !interactions_.has_embedding(); }
  /// From now on, forces from beyond this distance act only every so many steps.
  void split_forces(double beyond_A, std::int64_t every_steps);

  const forces::Cell& own_cell() const { return own_cell_; }
  /// All three refer to this object. Only the system's own cell has far forces.
  Maker for_own_cell() const;
  Maker for_cell(const forces::Cell& cell) const;
  /// The potential, and then the reference.
  Maker with_reference(const forces::Cell& cell, const Reference& reference) const;
  /// For the system's own cell.
  double bytes_per_run() const;

 private:
  using SharedPlan = std::shared_ptr<const forces::VectorPlan>;

  std::unique_ptr<forces::ForceTerm> potential_term(const forces::Cell& cell,
                                                    const SharedPlan& plan) const;
  /// That term alone, at every step.
  forces::ForceSum whole_forces(const forces::Cell& cell, const SharedPlan& plan) const;
  /// Null unless the vector kernel computes the forces.
  SharedPlan plan_of(const forces::Cell& cell) const;
  /// For the system's own cell, scaled to this spacing.
  const forces::VectorPlan& plan_for(double spacing_A) const;

  forces::Interactions interactions_;
  forces::Cell own_cell_;
  std::vector<double> collapse_A_;
  VectorTarget target_ = chosen_vector_target();
  SiteSetup site_setup_;
  bool is_many_body_ = false;
  /// Null unless the vector kernel computes the forces.
  SharedPlan plan_;
  /// Null without far forces.
  SharedPlan near_plan_;
  std::int64_t steps_between_far_forces_ = 1;
  mutable std::mutex plans_mutex_;
  mutable std::map<double, forces::VectorPlan> plans_;
};

}  // namespace zmelt::dynamics
