#include "dynamics/potential_forces.hpp"

#include <cmath>
#include <numbers>

#include "forces/reference_kernel.hpp"
#include "forces/sites/neighbour_list.hpp"
#include "forces/sites/site_term.hpp"
#include "forces/springs.hpp"
#include "forces/uhlenbeck_ford.hpp"

namespace zmelt::dynamics {

double neighbours_within(double cutoff_A, const forces::Cell& cell) {
  return 4 * std::numbers::pi / 3 * std::pow(cutoff_A, 3) * static_cast<double>(cell.atoms) /
         cell.box.volume_A3();
}

PotentialForces::PotentialForces(forces::Interactions interactions, const forces::Cell& own_cell,
                                 std::vector<double> collapse_A, bool double_precision)
    : interactions_(std::move(interactions)),
      own_cell_(own_cell),
      collapse_A_(std::move(collapse_A)),
      site_setup_{interactions_.places(), double_precision},
      is_many_body_(interactions_.potential().make_evaluator(site_setup_) != nullptr) {
  if (!is_many_body_ && !double_precision) {
    plan_ = std::make_shared<forces::VectorPlan>(own_cell_, interactions_, target_);
  }
}

void PotentialForces::split_forces(double beyond_A, std::int64_t every_steps) {
  near_plan_ = std::make_shared<forces::VectorPlan>(plan_->within(beyond_A));
  steps_between_far_forces_ = every_steps;
}

PotentialForces::Maker PotentialForces::for_own_cell() const {
  return [this] {
    if (!near_plan_) {
      return whole_forces(own_cell_, plan_);
    }
    std::vector<forces::WeightedTerm> terms;
    terms.push_back({forces::make_tile_term(plan_, target_), 0, 1});
    terms.push_back({forces::make_tile_term(near_plan_, target_), 1, -1});
    return forces::ForceSum(std::move(terms), steps_between_far_forces_);
  };
}

PotentialForces::Maker PotentialForces::for_cell(const forces::Cell& cell) const {
  return [this, cell, plan = plan_of(cell)] { return whole_forces(cell, plan); };
}

PotentialForces::Maker PotentialForces::with_reference(const forces::Cell& cell,
                                                       const Reference& reference) const {
  // The maker outlives the forces, and so can own the fluid's potential.
  return [this, cell, reference, fluid = std::make_shared<forces::UhlenbeckFord>(reference)] {
    std::vector<forces::WeightedTerm> terms(2);
    terms[0].term = potential_term(cell, plan_of(cell));
    if (reference.spring_eV_per_A2 > 0) {
      terms[1].term = forces::make_springs(cell, reference.spring_eV_per_A2);
    } else if (site_setup_.double_precision) {
      terms[1].term = forces::make_reference_kernel(cell, *fluid);
    } else {
      terms[1].term = forces::make_tile_term(
          std::make_shared<forces::VectorPlan>(cell, *fluid, target_), target_);
    }
    return forces::ForceSum(std::move(terms));
  };
}

double PotentialForces::bytes_per_run() const {
  if (is_many_body_) {
    return forces::NeighbourList::bytes_for(own_cell_, interactions_.cutoff_A());
  }
  return plan_ ? (near_plan_ ? 2 : 1) * plan_->bytes_per_run()
               : static_cast<double>(own_cell_.atoms) *
                     neighbours_within(interactions_.cutoff_A(), own_cell_) * 80;
}

std::unique_ptr<forces::ForceTerm> PotentialForces::potential_term(const forces::Cell& cell,
                                                                   const SharedPlan& plan) const {
  if (!is_many_body_) {
    return plan ? forces::make_tile_term(plan, target_)
                : forces::make_reference_kernel(cell, interactions_);
  }
  std::vector<double> collapse_A = collapse_A_;
  std::ranges::for_each(collapse_A, [&](double& each_A) {
    each_A *= std::min(cell.spacing_A / own_cell_.spacing_A, 1.0);
  });
  return forces::make_site_term(cell, interactions_,
                                interactions_.potential().make_evaluator(site_setup_),
                                std::move(collapse_A));
}

forces::ForceSum PotentialForces::whole_forces(const forces::Cell& cell,
                                               const SharedPlan& plan) const {
  std::vector<forces::WeightedTerm> terms;
  terms.push_back({potential_term(cell, plan)});
  return forces::ForceSum(std::move(terms));
}

PotentialForces::SharedPlan PotentialForces::plan_of(const forces::Cell& cell) const {
  if (!plan_) {
    return nullptr;
  }
  const auto plan = std::make_shared<forces::VectorPlan>(plan_for(cell.spacing_A));
  plan->set_cell(cell);
  return plan;
}

const forces::VectorPlan& PotentialForces::plan_for(double spacing_A) const {
  forces::Cell cell = own_cell_;
  for (double& edge_A : cell.box.edges_A) {
    edge_A *= spacing_A / cell.spacing_A;
  }
  cell.spacing_A = spacing_A;
  const std::lock_guard lock(plans_mutex_);
  return plans_.try_emplace(spacing_A, cell, interactions_, target_).first->second;
}

}  // namespace zmelt::dynamics
