// zmelt's own engine, for any cell of one potential's elements.
#pragma once

#include "dynamics/potential_forces.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::dynamics {

/// The place of each atom's element among these. Throws Error if one has none.
std::vector<std::uint32_t> elements_of_atoms(const Snapshot& cell,
                                             std::span<const Element> elements);

class Engine final : public CoupledSystem, public SwitchingSystem {
 public:
  /// The forces are those of the model's potential. `mass_amu` is the mean of an atom.
  Engine(Model model, std::unique_ptr<const PotentialForces> forces, double mass_amu)
      : model_(std::move(model)), forces_(std::move(forces)), mass_amu_(mass_amu) {}

  const Model& model() const { return model_; }
  const PotentialForces& forces() const { return *forces_; }

  double mass_amu() const override { return mass_amu_; }
  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                   std::uint64_t index) const override;
  std::unique_ptr<CoupledSimulation> start_from_state(const PortableState& state,
                                                      std::uint64_t seed,
                                                      std::uint64_t index) const override;

  double element_mass_amu(const std::string& element) const override;
  std::unique_ptr<SwitchingSimulation> start_switching(const Snapshot& cell,
                                                       const SwitchingConditions& conditions,
                                                       std::uint64_t seed,
                                                       std::uint64_t index) const override;

 private:
  StartingCell prepare_cell(const Snapshot& given) const;

  Model model_;
  std::unique_ptr<const PotentialForces> forces_;
  double mass_amu_;
};

}  // namespace zmelt::dynamics
