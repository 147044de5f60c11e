// The built-in system: a crystal, a potential and an integrator on zmelt's own engine.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

#include "crystal/elements.hpp"
#include "engine/coupled_dynamics.hpp"
#include "engine/drift.hpp"
#include "engine/dynamics.hpp"
#include "engine/lindemann.hpp"
#include "engine/velocities.hpp"

namespace zmelt {
namespace {

constexpr double most_neighbours = 20000;

class MolecularDynamics final : public System, private CoupledSystem {
 public:
  explicit MolecularDynamics(const Settings& settings)
      : velocities_(engine::velocities_of(settings)) {
    model_.crystal = crystal::make_crystal(settings);
    warnings_ = model_.crystal.warnings;
    refuse_alloy(settings);
    model_.potential = settings.create<Potential>("potential");
    model_.integrator = settings.create<Integrator>("integrator");
    model_.drift_limit = settings.number("energy_drift_limit");
    model_.target = chosen_vector_target();
    model_.element = species().element.empty() ? "X" : species().element;
    check_element(settings);
    choose_mass(settings);
    model_.cell = {model_.crystal.box_A, model_.crystal.positions_A.size(),
                   crystal::checked_spacing_A(model_.crystal, settings)};
    check_cutoff(settings);
    if (settings.text("precision") == "mixed") {
      try {
        model_.plan.emplace(model_.cell, *model_.potential, model_.target);
      } catch (const Error& error) {
        settings.fail("potential", error.what());
      }
    }
    if (settings.has("far_forces")) {
      split_forces(settings);
    }
  }

  std::size_t atoms() const override { return model_.cell.atoms; }
  double timestep_ps() const override { return model_.integrator->timestep_ps(); }

  double bytes_per_run() const override {
    const auto count = static_cast<double>(atoms());
    const double kernel = model_.plan ? model_.plan->bytes_per_run() : count * neighbours() * 80;
    return 400 * count + (model_.near_plan ? 2 : 1) * kernel;
  }

  double temperature_scale_K() const override { return engine::lindemann_temperature_K(*this); }

  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    // For a million atoms this takes seconds, which checking a pipeline should not.
    std::call_once(prepared_, [this] {
      model_.waves = order::bragg_vectors(model_.crystal);
      model_.first_order = engine::group_into_clusters(model_.cell, model_.crystal.positions_A);
    });
    return engine::start_dynamics(
        model_, engine::draw_velocities(std::vector(atoms(), model_.mass_amu), velocities_,
                                        initial_temperature_K, seed, index));
  }

  std::vector<std::string> warnings() const override { return warnings_; }
  const CoupledSystem* coupling() const override { return this; }

 private:
  double mass_amu() const override { return model_.mass_amu; }

  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                   std::uint64_t index) const override {
    engine::Model model = {.crystal = {cell.box_A, cell.positions_A},
                           .cell = {cell.box_A, cell.positions_A.size()},
                           .element = model_.element,
                           .mass_amu = model_.mass_amu,
                           .potential = model_.potential,
                           .integrator = model_.integrator,
                           .drift_limit = model_.drift_limit,
                           .target = model_.target};
    // Tables are fitted for a spacing, which is rounded to 2% so that simulations can share them.
    const double stretch =
        std::cbrt(model.cell.volume_A3() / static_cast<double>(model.cell.atoms) /
                  model_.cell.volume_A3() * static_cast<double>(atoms()));
    model.cell.spacing_A =
        model_.cell.spacing_A * std::exp(0.02 * std::round(std::log(stretch) / 0.02));
    if (model_.plan) {
      model.plan = plan_for(model.cell.spacing_A);
      model.plan->set_cell(model.cell);
    }
    model.first_order = engine::group_into_clusters(model.cell, cell.positions_A);
    return engine::start_coupled_dynamics(std::move(model), seed, index);
  }

  /// For the system's own cell, scaled to this spacing.
  const engine::VectorPlan& plan_for(double spacing_A) const {
    engine::Cell cell = model_.cell;
    for (double& edge_A : cell.box_A) {
      edge_A *= spacing_A / cell.spacing_A;
    }
    cell.spacing_A = spacing_A;
    const std::lock_guard lock(plans_mutex_);
    return plans_.try_emplace(spacing_A, cell, *model_.potential, model_.target).first->second;
  }

  const crystal::Species& species() const { return model_.crystal.species.front(); }

  void refuse_alloy(const Settings& settings) const {
    if (const std::vector<crystal::Species>& all = model_.crystal.species; all.size() > 1) {
      settings.fail(
          "structure",
          fmt::format("the cell has more than one element, {} and {}, and this system "
                      "simulates only one; use \"plugin\": \"lammps\" for alloys and compounds",
                      all[0].in_words(), all[1].in_words()));
    }
  }

  void check_element(const Settings& settings) const {
    const int of_cell = crystal::atomic_number_of(model_.element);
    const int of_potential = crystal::atomic_number_of(model_.potential->element());
    if (of_cell != 0 && of_potential != 0 && of_cell != of_potential) {
      settings.fail("potential",
                    fmt::format("it is for {}, but the cell's atoms are {}; choose another "
                                "potential, or relabel the atoms",
                                crystal::symbol_of(of_potential), crystal::symbol_of(of_cell)));
    }
  }

  void choose_mass(const Settings& settings) {
    const std::optional<double> of_potential = model_.potential->mass_amu();
    const std::optional<double> of_structure = species().mass_amu;
    if (!settings.has("mass_amu") && !of_potential && !of_structure) {
      settings.fail("", "the key \"mass_amu\" is missing, and no file states the mass");
    }
    model_.mass_amu = settings.has("mass_amu") ? settings.number("mass_amu")
                                               : of_potential.value_or(of_structure.value_or(0));
    // Stores of format 1 and 2 took the structure's mass first.
    if (of_potential || of_structure) {
      settings.note_choice("mass_amu", model_.mass_amu,
                           of_structure.value_or(of_potential.value_or(0)));
    }
    const std::string named = model_.potential->element();
    if (const auto doubt = crystal::doubt_about_mass(named.empty() ? model_.element : named,
                                                     model_.mass_amu, of_potential, of_structure)) {
      warnings_.push_back(*doubt);
    }
  }

  double neighbours() const {
    return 4 * std::numbers::pi / 3 * std::pow(model_.potential->cutoff_A(), 3) *
           static_cast<double>(atoms()) / model_.cell.volume_A3();
  }

  void check_cutoff(const Settings& settings) const {
    const double cutoff_A = model_.potential->cutoff_A();
    if (!(cutoff_A > model_.cell.spacing_A)) {
      settings.fail("potential", fmt::format("the cutoff of {:g} Å does not reach the nearest "
                                             "neighbours, at {:.4g} Å",
                                             cutoff_A, model_.cell.spacing_A));
    }
    if (neighbours() > most_neighbours) {
      settings.fail("potential", fmt::format("the cutoff of {:g} Å takes in {:.3g} neighbours an "
                                             "atom, and the limit is {}",
                                             cutoff_A, neighbours(), most_neighbours));
    }
  }

  void split_forces(const Settings& settings) {
    const Settings far = settings.group("far_forces");
    if (!model_.plan || model_.potential->embedding() != nullptr) {
      far.fail("", "it needs a pair potential, and \"precision\": \"mixed\"");
    }
    const double beyond_A = far.number("beyond_A");
    // The first shell of neighbours must lie wholly among the near pairs.
    const double least_A = 1.4 * model_.cell.spacing_A;
    if (beyond_A < least_A || beyond_A >= model_.potential->cutoff_A()) {
      far.fail("beyond_A", fmt::format("expected at least {:.3g} Å, which is 1.4 neighbour "
                                       "distances, and less than the cutoff of {:g} Å",
                                       least_A, model_.potential->cutoff_A()));
    }
    model_.near_plan = model_.plan->within(beyond_A);
    model_.far_interval_steps = far.integer("every_steps");
  }

  engine::Velocities velocities_;
  std::vector<std::string> warnings_;
  mutable engine::Model model_;
  mutable std::once_flag prepared_;
  mutable std::mutex plans_mutex_;
  mutable std::map<double, engine::VectorPlan> plans_;
};

std::vector<Setting> system_settings() {
  std::vector<Setting> settings = crystal::crystal_settings();
  settings.insert(
      settings.end(),
      {setting::number(
           "mass_amu",
           "An atom's mass. By default, from the potential, or else from the structure.")
           .in("amu")
           .above(0)
           .optional(),
       setting::plugin("potential", "How the atoms interact.", Potential::kind),
       setting::plugin("integrator", "How time advances.", Integrator::kind),
       engine::velocities_setting(),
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
       engine::drift_limit_setting()});
  return settings;
}

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::MolecularDynamics>(
      "molecular-dynamics", "A crystal on zmelt's own engine. It is the default system.",
      zmelt::system_settings());
}
