// Chooses the force terms that compute a potential, for the system's cell and for any other.
#pragma once

#include <map>
#include <mutex>

#include "crystal/crystal.hpp"
#include "dynamics/model.hpp"
#include "forces/tiles/vector_kernels.hpp"
#include "zmelt/many_body.hpp"
#include "zmelt/switching.hpp"

namespace zmelt {

/// For each kind of pair, a distance that no heat brings two atoms to. If a many-body potential
/// does, it has a hole there.
std::vector<double> collapse_distances_A(std::span<const int> atomic_numbers,
                                         const crystal::Spacing& spacing);

class PotentialForces {
 public:
  using Maker = std::function<forces::ForceSum()>;

  /// Takes the settings "precision" and "far_forces". Throws InputError.
  PotentialForces(forces::Interactions interactions, const forces::Cell& own_cell,
                  std::vector<double> collapse_A, const Settings& system);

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
  double neighbours() const;
  void check_cutoff(const Settings& system) const;
  void split_forces(const Settings& far);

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

}  // namespace zmelt
