#include "potential_forces.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "crystal/elements.hpp"
#include "forces/reference_kernel.hpp"
#include "forces/sites/neighbour_list.hpp"
#include "forces/sites/site_term.hpp"
#include "forces/springs.hpp"
#include "forces/uhlenbeck_ford.hpp"

namespace zmelt {

// Near melting, hardly a pair comes closer than 0.7 neighbour distances. Small atoms such as
// hydrogen may form a molecule that is shorter than half of one.
std::vector<double> collapse_distances_A(std::span<const int> atomic_numbers,
                                         const crystal::Spacing& spacing) {
  std::vector<double> distances_A;
  for (const int a : atomic_numbers) {
    for (const int b : atomic_numbers) {
      const double bond_A = crystal::covalent_radius_A(a).value_or(HUGE_VAL) +
                            crystal::covalent_radius_A(b).value_or(HUGE_VAL);
      distances_A.push_back(
          std::min({0.5 * spacing.typical_A, 0.7 * bond_A, 0.9 * spacing.closest_A}));
    }
  }
  return distances_A;
}

PotentialForces::PotentialForces(forces::Interactions interactions, const forces::Cell& own_cell,
                                 std::vector<double> collapse_A, const Settings& system)
    : interactions_(std::move(interactions)),
      own_cell_(own_cell),
      collapse_A_(std::move(collapse_A)),
      site_setup_{interactions_.places(), system.text("precision") == "double"} {
  check_cutoff(system);
  try {
    is_many_body_ = interactions_.potential().make_evaluator(site_setup_) != nullptr;
    if (!is_many_body_ && !site_setup_.double_precision) {
      plan_ = std::make_shared<forces::VectorPlan>(own_cell_, interactions_, target_);
    }
  } catch (const Error& error) {
    system.fail("potential", error.what());
  }
  if (system.has("far_forces")) {
    split_forces(system.group("far_forces"));
  }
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
               : static_cast<double>(own_cell_.atoms) * neighbours() * 80;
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

double PotentialForces::neighbours() const {
  return 4 * std::numbers::pi / 3 * std::pow(interactions_.cutoff_A(), 3) *
         static_cast<double>(own_cell_.atoms) / own_cell_.box.volume_A3();
}

void PotentialForces::check_cutoff(const Settings& system) const {
  constexpr double most_neighbours = 20000;
  const double cutoff_A = interactions_.cutoff_A();
  if (!(cutoff_A > own_cell_.spacing_A)) {
    system.fail("potential", fmt::format("the cutoff of {:g} Å does not reach the nearest "
                                         "neighbours, at {:.4g} Å",
                                         cutoff_A, own_cell_.spacing_A));
  }
  if (neighbours() > most_neighbours) {
    system.fail("potential", fmt::format("the cutoff of {:g} Å takes in {:.3g} neighbours an "
                                         "atom, and the limit is {}",
                                         cutoff_A, neighbours(), most_neighbours));
  }
}

void PotentialForces::split_forces(const Settings& far) {
  if (!plan_ || interactions_.has_embedding()) {
    far.fail("", "it needs a pair potential, and \"precision\": \"mixed\"");
  }
  const double beyond_A = far.number("beyond_A");
  // The first shell of neighbours must lie wholly among the near pairs.
  const double least_A = 1.4 * own_cell_.spacing_A;
  if (beyond_A < least_A || beyond_A >= interactions_.cutoff_A()) {
    far.fail("beyond_A", fmt::format("expected at least {:.3g} Å, which is 1.4 neighbour "
                                     "distances, and less than the cutoff of {:g} Å",
                                     least_A, interactions_.cutoff_A()));
  }
  near_plan_ = std::make_shared<forces::VectorPlan>(plan_->within(beyond_A));
  steps_between_far_forces_ = far.integer("every_steps");
}

}  // namespace zmelt
