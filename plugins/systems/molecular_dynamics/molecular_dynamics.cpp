// The built-in system: a crystal, a potential and an integrator on zmelt's own engine.
#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "atoms/drift.hpp"
#include "atoms/lindemann.hpp"
#include "atoms/portable_state.hpp"
#include "atoms/velocities.hpp"
#include "crystal/atom_types.hpp"
#include "dynamics/coupled_dynamics.hpp"
#include "dynamics/dynamics.hpp"
#include "dynamics/stepper.hpp"
#include "dynamics/switching_dynamics.hpp"
#include "match_elements.hpp"
#include "potential_forces.hpp"

namespace zmelt {
namespace {

class MolecularDynamics final : public System, private CoupledSystem, private SwitchingSystem {
 public:
  explicit MolecularDynamics(const Settings& settings)
      : settings_(settings), velocities_(atoms::velocities_of(settings)) {
    const crystal::Crystal crystal = crystal::make_crystal(settings);
    has_size_ = crystal.has_size;
    model_.potential = settings.create<Potential>("potential");
    model_.integrator = settings.create<Integrator>("integrator");
    model_.drift_limit = settings.number("energy_drift_limit");
    MatchedElements matched = match_elements(crystal, *model_.potential, settings);
    model_.elements = std::move(matched.elements);
    warnings_ = crystal.warnings;
    std::ranges::move(matched.warnings, std::back_inserter(warnings_));
    cell_ = std::move(matched.cell);
    const crystal::Spacing spacing = crystal::checked_spacing(crystal, settings);
    start_ = {{cell_.box_A, cell_.positions_A.size(), spacing.typical_A},
              cell_.positions_A,
              elements_of_atoms(cell_, model_.elements),
              {},
              {}};
    const forces::Interactions interactions(*model_.potential, matched.places);
    model_.cutoff_A = interactions.cutoff_A();
    forces_ = std::make_unique<PotentialForces>(
        interactions, start_.cell, collapse_distances_A(matched.atomic_numbers, spacing), settings);
    start_.make_forces = forces_->for_own_cell();
  }

  std::size_t atoms() const override { return start_.cell.atoms; }
  double timestep_ps() const override { return model_.integrator->timestep_ps(); }

  double bytes_per_run() const override {
    return 400 * static_cast<double>(atoms()) + forces_->bytes_per_run();
  }

  double temperature_scale_K() const override { return atoms::lindemann_temperature_K(*this); }

  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    // For a million atoms this takes seconds, which checking a pipeline should not.
    std::call_once(prepared_, [this] {
      order_ = {cell_.box_A, start_.cell.spacing_A, order::watched_sublattices(cell_)};
      start_.order = forces::group_into_clusters(start_.cell, start_.positions_A);
    });
    return dynamics::start_dynamics(model_, start_,
                                    atoms::draw_velocities(start_.masses_amu(model_), velocities_,
                                                           initial_temperature_K, seed, index),
                                    order_, target_);
  }

  std::vector<std::string> warnings() const override { return warnings_; }
  const CoupledSystem* coupling() const override { return this; }
  const SwitchingSystem* switching() const override { return this; }

  void require_cell_size() const override {
    if (!has_size_) {
      crystal::ask_for_cells(settings_);
    }
  }

 private:
  double mass_amu() const override {
    const std::vector<double> masses_amu = start_.masses_amu(model_);
    return model_.elements.size() == 1
               ? masses_amu[0]
               : std::reduce(masses_amu.begin(), masses_amu.end()) / static_cast<double>(atoms());
  }

  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                   std::uint64_t index) const override {
    return start_from_state(atoms::state_of(cell), seed, index);
  }

  std::unique_ptr<CoupledSimulation> start_from_state(const PortableState& state,
                                                      std::uint64_t seed,
                                                      std::uint64_t index) const override {
    return dynamics::start_coupled_dynamics(
        model_, [this](const Snapshot& cell) { return prepare_cell(cell); }, state, seed, index);
  }

  double element_mass_amu(const std::string& element) const override {
    return model_.elements[elements_of_atoms({{}, element, {{}}, {}}, model_.elements)[0]].mass_amu;
  }

  std::unique_ptr<SwitchingSimulation> start_switching(const Snapshot& cell,
                                                       const SwitchingConditions& conditions,
                                                       std::uint64_t seed,
                                                       std::uint64_t index) const override {
    dynamics::StartingCell start = prepare_cell(cell);
    start.make_forces = forces_->with_reference(start.cell, conditions.reference);
    return dynamics::start_switching_dynamics(model_, std::move(start), conditions, seed, index);
  }

  dynamics::StartingCell prepare_cell(const Snapshot& given) const {
    forces::Cell cell = {given.box_A, given.positions_A.size()};
    dynamics::check_box(cell.box, model_.cutoff_A);
    // Tables are fitted for a spacing, which is rounded to 2% so that simulations can share them.
    const double factor = std::cbrt(cell.box.volume_A3() / static_cast<double>(cell.atoms) /
                                    start_.cell.box.volume_A3() * static_cast<double>(atoms()));
    cell.spacing_A = start_.cell.spacing_A * std::exp(0.02 * std::round(std::log(factor) / 0.02));
    return {cell, given.positions_A, elements_of_atoms(given, model_.elements),
            forces::group_into_clusters(cell, given.positions_A), forces_->for_cell(cell)};
  }

  Settings settings_;
  bool has_size_ = true;
  atoms::Velocities velocities_;
  VectorTarget target_ = chosen_vector_target();
  std::vector<std::string> warnings_;
  dynamics::Model model_;
  Snapshot cell_;
  std::unique_ptr<const PotentialForces> forces_;
  mutable dynamics::StartingCell start_;
  mutable order::StartingOrder order_;
  mutable std::once_flag prepared_;
};

std::vector<Setting> system_settings() {
  std::vector<Setting> settings = crystal::crystal_settings();
  std::ranges::copy(crystal::type_settings(), std::back_inserter(settings));
  settings.insert(
      settings.end(),
      {setting::number("mass_amu", "Short for \"masses_amu\" in a cell of one element.")
           .in("amu")
           .above(0)
           .optional(),
       setting::plugin("potential", "How the atoms interact.", Potential::kind),
       setting::plugin("integrator", "How time advances.", Integrator::kind),
       atoms::velocities_setting(),
       setting::choice("precision",
                       "mixed: vector forces in single precision, motion in double. double: the "
                       "plain, slow reference kernel.",
                       {"mixed", "double"})
           .by_default("mixed"),
       setting::group(
           "far_forces",
           "Computes a pair potential's far forces only every few steps. That is faster, but "
           "slowly heats a run. Coexistence does not use it.",
           {setting::number("beyond_A", "From this distance on, a pair is far.").in("Å").above(0),
            setting::integer("every_steps", "How often the far forces act.")
                .at_least(2)
                .at_most(100)})
           .optional(),
       atoms::drift_limit_setting()});
  return settings;
}

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::MolecularDynamics>(
      "molecular-dynamics", "A crystal on zmelt's own engine. It is the default system.",
      zmelt::system_settings());
}
