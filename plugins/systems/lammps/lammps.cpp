// The system "lammps": any crystal, with any potential that the user's own LAMMPS has. LAMMPS moves
// the atoms, and zmelt draws their velocities and measures their order. See docs/lammps.md.
#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "atoms/drift.hpp"
#include "atoms/lindemann.hpp"
#include "atoms/portable_state.hpp"
#include "atoms/velocities.hpp"
#include "dynamics.hpp"
#include "trial.hpp"

namespace zmelt::lammps {
namespace {

class Lammps final : public System, private CoupledSystem, private SwitchingSystem {
 public:
  explicit Lammps(const Settings& settings)
      : settings_(settings), velocities_(atoms::velocities_of(settings)) {
    const crystal::Crystal crystal = crystal::make_crystal(settings);
    crystal::TypedCell typed = crystal::assign_types(crystal, settings, [&](std::size_t types) {
      return elements_in_pair_coeff(settings, types);
    });
    const double spacing_A = crystal::checked_spacing(crystal, settings).typical_A;
    cell_ = {std::move(typed.cell), {crystal.box_A, spacing_A}};
    has_size_ = crystal.has_size;
    warnings_ = crystal.warnings;
    std::ranges::move(typed.warnings, std::back_inserter(warnings_));
    model_.types = with_masses_and_charges(typed.types, settings);
    model_.has_charges =
        settings.has("charges_e") ||
        std::ranges::any_of(model_.types, [](const AtomType& type) { return type.charge_e != 0; });
    model_.timestep_ps = settings.number("timestep_fs") / 1000;
    model_.drift_limit = settings.number("energy_drift_limit");
    try {
      model_.program = find_program();
      model_.force_field = read_force_field(settings, model_.types, model_.program);
      std::ranges::copy(model_.force_field.warnings, std::back_inserter(warnings_));
      std::ranges::move(try_potential(model_, cell_.atoms, spacing_A, settings),
                        std::back_inserter(warnings_));
    } catch (const InputError&) {
      throw;
    } catch (const Error& error) {
      settings.fail("", error.what());
    }
    masses_amu_ = model_.masses_amu(cell_.atoms);
    // A lattice's label, which is otherwise no part of the physics, may have chosen the mass.
    if (settings.has("lattice")) {
      settings.note_choice("mass_amu", masses_amu_[0], masses_amu_[0]);
    }
  }

  std::size_t atoms() const override { return masses_amu_.size(); }
  double timestep_ps() const override { return model_.timestep_ps; }
  /// Mostly the neighbour list. The potential's own needs are not known.
  double bytes_per_run() const override {
    return std::max(4000.0, 4 * model_.needs.neighbours) * static_cast<double>(atoms());
  }
  double temperature_scale_K() const override { return atoms::lindemann_temperature_K(*this); }
  std::vector<std::string> warnings() const override { return warnings_; }
  const CoupledSystem* coupling() const override { return this; }
  const SwitchingSystem* switching() const override { return this; }

  void require_cell_size() const override {
    if (!has_size_) {
      crystal::ask_for_cells(settings_);
    }
  }

  std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                    std::uint64_t index) const override {
    std::call_once(prepared_,
                   [this] { cell_.order.sublattices = order::watched_sublattices(cell_.atoms); });
    return start_dynamics(
        model_, cell_,
        atoms::draw_velocities(masses_amu_, velocities_, initial_temperature_K, seed, index));
  }

 private:
  /// For simulations of a stage's own cells. Each such stage starts one while it is checked.
  const Model& model_for_any_cell() const {
    const ForceField& field = model_.force_field;
    if (!field.fixed_grid.empty()) {
      settings_.fail("kspace_modify",
                     fmt::format("\"{}\" suits only one size of cell, and a stage makes cells of "
                                 "its own; leave it out, and LAMMPS chooses one for each",
                                 field.fixed_grid));
    }
    return model_;
  }

  double mass_amu() const override {
    return std::reduce(masses_amu_.begin(), masses_amu_.end()) / static_cast<double>(atoms());
  }

  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                   std::uint64_t index) const override {
    return start_from_state(atoms::state_of(cell), seed, index);
  }

  std::unique_ptr<CoupledSimulation> start_from_state(const PortableState& state,
                                                      std::uint64_t seed,
                                                      std::uint64_t index) const override {
    return start_coupled_dynamics(model_for_any_cell(), state, seed, index);
  }

  double element_mass_amu(const std::string& element) const override {
    return model_.masses_amu({{}, element, {{}}, {}})[0];
  }

  std::unique_ptr<SwitchingSimulation> start_switching(const Snapshot& cell,
                                                       const SwitchingConditions& conditions,
                                                       std::uint64_t seed,
                                                       std::uint64_t index) const override {
    return start_switching_dynamics(model_for_any_cell(), cell, conditions, seed, index);
  }

  Settings settings_;
  bool has_size_ = true;
  atoms::Velocities velocities_;
  Model model_;
  mutable StartingCell cell_;
  mutable std::once_flag prepared_;
  std::vector<double> masses_amu_;
  std::vector<std::string> warnings_;
};

std::vector<Setting> system_settings() {
  std::vector<Setting> settings = crystal::crystal_settings();
  settings.insert(
      settings.end(),
      {setting::number("timestep_fs", "The step of velocity Verlet.")
           .in("fs")
           .above(0)
           .at_most(1000),
       setting::text("pair_style", "The arguments of LAMMPS's pair_style, in metal units."),
       setting::list(setting::text("pair_coeff", "The arguments of each pair_coeff command.")),
       setting::text("pair_modify", "The arguments of pair_modify, such as \"tail yes\".")
           .optional(),
       setting::text("kspace_style", "The arguments of kspace_style, for long-range forces.")
           .optional(),
       setting::text("kspace_modify", "The arguments of kspace_modify.").optional(),
       setting::text("potential_folder",
                     "Where the potential's files are looked for, before LAMMPS_POTENTIALS and the "
                     "system's LAMMPS folder.")
           .by_default(".")
           .advisory()});
  std::ranges::copy(crystal::type_settings(), std::back_inserter(settings));
  settings.insert(
      settings.end(),
      {setting::map(
           setting::number("charges_e", "By element. By default from a data file, or else none.")
               .in("e"))
           .optional(),
       atoms::velocities_setting(), atoms::drift_limit_setting()});
  return settings;
}

}  // namespace
}  // namespace zmelt::lammps

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::lammps::Lammps>(
      "lammps", "A crystal of any elements in your own LAMMPS, with any potential that it has.",
      zmelt::lammps::system_settings());
}
