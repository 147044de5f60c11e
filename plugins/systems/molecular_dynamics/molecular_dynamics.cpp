// The built-in system: a crystal, a potential and an integrator on zmelt's own engine.
#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "atoms/drift.hpp"
#include "atoms/lindemann.hpp"
#include "atoms/velocities.hpp"
#include "checked_forces.hpp"
#include "crystal/atom_types.hpp"
#include "dynamics/dynamics.hpp"
#include "dynamics/engine.hpp"
#include "match_elements.hpp"

namespace zmelt {
namespace {

class MolecularDynamics final : public System {
 public:
  explicit MolecularDynamics(const Settings& settings)
      : settings_(settings), velocities_(atoms::velocities_of(settings)) {
    const crystal::Crystal crystal = crystal::make_crystal(settings);
    has_size_ = crystal.has_size;
    dynamics::Model model;
    model.potential = settings.create<Potential>("potential");
    model.integrator = settings.create<Integrator>("integrator");
    model.drift_limit = settings.number("energy_drift_limit");
    MatchedElements matched = match_elements(crystal, *model.potential, settings);
    model.elements = std::move(matched.elements);
    warnings_ = crystal.warnings;
    std::ranges::move(matched.warnings, std::back_inserter(warnings_));
    cell_ = std::move(matched.cell);
    const crystal::Spacing spacing = crystal::checked_spacing(crystal, settings);
    start_ = {{cell_.box_A, cell_.positions_A.size(), spacing.typical_A},
              cell_.positions_A,
              dynamics::elements_of_atoms(cell_, model.elements),
              {},
              {}};
    const forces::Interactions interactions(*model.potential, matched.places);
    model.cutoff_A = interactions.cutoff_A();
    const std::vector<double> masses_amu = start_.masses_amu(model);
    const double mean_amu = model.elements.size() == 1
                                ? masses_amu[0]
                                : std::reduce(masses_amu.begin(), masses_amu.end()) /
                                      static_cast<double>(masses_amu.size());
    engine_ = std::make_unique<dynamics::Engine>(
        std::move(model),
        checked_forces(interactions, start_.cell, matched.atomic_numbers, spacing, settings),
        mean_amu);
    start_.make_forces = engine_->forces().for_own_cell();
  }

  std::size_t atoms() const override { return start_.cell.atoms; }
  double timestep_ps() const override { return engine_->model().integrator->timestep_ps(); }

  double bytes_per_run() const override {
    return 400 * static_cast<double>(atoms()) + engine_->forces().bytes_per_run();
  }

  double temperature_scale_K() const override { return atoms::lindemann_temperature_K(*this); }

  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    // For a million atoms this takes seconds, which checking a pipeline should not.
    std::call_once(prepared_, [this] {
      order_ = {cell_.box_A, start_.cell.spacing_A, order::watched_sublattices(cell_)};
      start_.order = forces::group_into_clusters(start_.cell, start_.positions_A);
    });
    return dynamics::start_dynamics(
        engine_->model(), start_,
        atoms::draw_velocities(start_.masses_amu(engine_->model()), velocities_,
                               initial_temperature_K, seed, index),
        order_, target_);
  }

  std::vector<std::string> warnings() const override { return warnings_; }
  const CoupledSystem* coupling() const override { return engine_.get(); }
  const SwitchingSystem* switching() const override { return engine_.get(); }

  void require_cell_size() const override {
    if (!has_size_) {
      crystal::ask_for_cells(settings_);
    }
  }

 private:
  Settings settings_;
  bool has_size_ = true;
  atoms::Velocities velocities_;
  VectorTarget target_ = chosen_vector_target();
  std::vector<std::string> warnings_;
  Snapshot cell_;
  std::unique_ptr<const dynamics::Engine> engine_;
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
