// What the stepper is given: the physics of a system, and the cell that a run starts from.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "forces/force_sum.hpp"
#include "forces/tiles/clusters.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/potential.hpp"

namespace zmelt::dynamics {

struct Element {
  std::string name;
  double mass_amu = 0;
};

/// What all runs of one system share.
struct Model {
  std::vector<Element> elements;
  std::shared_ptr<const Potential> potential;
  /// The longest among these elements.
  double cutoff_A = 0;
  std::shared_ptr<const Integrator> integrator;
  /// The allowed change of the total energy, as a fraction of the kinetic energy.
  double drift_limit = 0;
};

struct StartingCell {
  forces::Cell cell;
  /// These two are in the order of the input. An element is a place in the model's.
  std::vector<Vector3> positions_A;
  std::vector<std::uint32_t> element_of_atom;
  /// The atom in each slot.
  forces::Order order;
  /// Makes the forces of one run.
  std::function<forces::ForceSum()> make_forces;

  std::vector<double> masses_amu(const Model& model) const {
    std::vector<double> masses(element_of_atom.size());
    std::ranges::transform(element_of_atom, masses.begin(),
                           [&](std::uint32_t element) { return model.elements[element].mass_amu; });
    return masses;
  }
};

}  // namespace zmelt::dynamics
