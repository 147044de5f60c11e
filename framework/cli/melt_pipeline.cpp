#include "cli/melt_pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "atoms/box.hpp"
#include "atoms/portable_state.hpp"
#include "cli/melt_folder.hpp"
#include "protocols/scales.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline_host.hpp"
#include "runtime/plugins/names.hpp"
#include "zmelt/switching.hpp"

namespace zmelt::cli {
namespace {

/// The shortest period with which one atom swings while the others stand still, among the first
/// atoms of each element.
double shortest_period_fs(const System& system, const Snapshot& cell) {
  constexpr double shift_A = 0.02;
  const auto simulation = system.coupling()->start_coupled(cell, 0, 0);
  const PortableState at_rest = atoms::state_of(cell);
  double shortest_fs = HUGE_VAL;
  for (std::size_t species = 0; species < at_rest.species.size(); ++species) {
    const auto atom = static_cast<std::size_t>(std::ranges::find(at_rest.species_of_atom, species) -
                                               at_rest.species_of_atom.begin());
    const double mass_amu = system.switching()->element_mass_amu(at_rest.species[species]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      PortableState moved = at_rest;
      moved.positions_A[atom][axis] += shift_A;
      const double stiffness = (cell.forces_eV_per_A[atom][axis] -
                                simulation->evaluate_cell(moved).forces_eV_per_A[atom][axis]) /
                               shift_A;
      shortest_fs = std::min(shortest_fs,
                             2000 * std::numbers::pi *
                                 std::sqrt(mass_amu * eV_per_amu_A2_per_ps2 / std::abs(stiffness)));
    }
  }
  return shortest_fs;
}

/// A fraction of the thermal time at the expected melting point. Pressure raises k_B T_m by about
/// P·v/20. It shortens the step only by whole halvings, so that a new pressure seldom makes the
/// stored results stale.
MeltSystem with_timestep(MeltSystem system, const runtime::Catalog& catalog,
                         const MeltArguments& arguments,
                         const std::vector<std::string>& overrides) {
  // A pair style may not work without further settings, such as charges.
  runtime::Document trial{arguments.origin(), "", Value::Object{{"system", system.settings}}};
  for (const std::string& assignment : overrides) {
    if (arguments.pair_style && assignment.starts_with("/system/")) {
      runtime::apply_override(trial, assignment);
    }
  }
  const auto made = std::static_pointer_cast<System>(runtime::create_plugin(
      catalog, System::kind, trial.root.at("system"),
      arguments.has_structure() ? arguments.structure_files[0] : arguments.origin()));
  const Snapshot cell = made->start(0, 0, 0)->snapshot();
  const double volume_A3 = atoms::Box(cell.box_A).volume_A3() / static_cast<double>(made->atoms());
  const double melting_K = protocols::rough_melting_temperature_K(*made->coupling(), cell);
  double plain_fs = 1000 *
                    protocols::thermal_time_ps(volume_A3, made->coupling()->mass_amu(), melting_K) /
                    system.steps_in_thermal_time;
  if (system.may_have_stiff_bonds) {
    plain_fs = std::min(plain_fs, shortest_period_fs(*made, cell) / 40);
  }
  double work_eV = 0;
  for (const double pressure_GPa : arguments.pressures_GPa) {
    work_eV = std::max(work_eV, pressure_GPa / GPa_per_eV_per_A3 * volume_A3);
  }
  const double halvings =
      std::min(std::round(std::log2(1 + work_eV / (20 * boltzmann_eV_per_K * melting_K)) / 2), 6.0);
  const double timestep_fs = std::max(std::round(plain_fs * 2) / 2, 0.5) / std::exp2(halvings);
  (system.is_lammps() ? system.settings : system.settings["integrator"])["timestep_fs"] =
      timestep_fs;
  if (halvings > 0) {
    system.folder_suffix += fmt::format("-{:g}fs", timestep_fs);
  }
  return system;
}

/// Whether a --set names the system "lammps", or a setting that only it has.
bool sets_lammps(const runtime::Catalog& catalog, const std::vector<std::string>& overrides) {
  const auto is_set_in = [&](const char* system, const std::string& assignment) {
    const runtime::CatalogEntry* entry = catalog.find(System::kind, system);
    const std::string pointer = assignment.substr(0, assignment.find('=')) + "/";
    return entry != nullptr &&
           std::ranges::any_of(entry->declaration.settings, [&](const Setting& setting) {
             return pointer.starts_with("/system/" + setting.name + "/");
           });
  };
  return std::ranges::any_of(overrides, [&](const std::string& assignment) {
    return (assignment.starts_with("/system/plugin=") &&
            assignment.find("lammps") != std::string::npos) ||
           (is_set_in("lammps", assignment) && !is_set_in("molecular-dynamics", assignment));
  });
}

/// Results that LAMMPS gave cannot be mixed with our engine's, so such a folder goes on with
/// LAMMPS.
bool holds_lammps_results(const std::filesystem::path& folder) {
  try {
    return runtime::read_document(folder / "pipeline.json").root.at("system").at("plugin").text() ==
           "lammps";
  } catch (const Error&) {
    return false;
  }
}

Value stage_of(const char* name, const char* plugin, const MeltArguments& arguments) {
  Value stage =
      Value::Object{{"name", name}, {"plugin", plugin}, {"pressures_GPa", Value::List{0}}};
  if (!arguments.pressures_GPa.empty()) {
    stage["pressures_GPa"] =
        Value::List(arguments.pressures_GPa.begin(), arguments.pressures_GPa.end());
  }
  return stage;
}

Value::List stages_of(const MeltSystem& system, const MeltArguments& arguments) {
  const auto with_precision = [&](Value stage) {
    if (arguments.precision_K) {
      stage["precision_K"] = *arguments.precision_K;
    }
    return stage;
  };
  Value::List stages;
  if (system.fits_eam) {
    stages.push_back(stage_of("fit", "fit-eam", arguments));
  }
  if (system.method != "coexistence") {
    Value& phases =
        stages.emplace_back(with_precision(stage_of("phases", "free-energy", arguments)));
    if (system.fits_eam) {
      phases["input"] = "fit";
    }
    for (const std::string& lattice : system.other_lattices) {
      phases["lattices"].push_back(lattice);
    }
    for (std::size_t i = 1; i < arguments.structure_files.size(); ++i) {
      phases["structures"].push_back(
          std::filesystem::absolute(arguments.structure_files[i]).string());
    }
  }
  if (system.method != "free-energy") {
    Value& point = stages.emplace_back(with_precision(stage_of("point", "coexistence", arguments)));
    if (system.method == "both") {
      point["input"] = "phases";
    }
  }
  stages.emplace_back(Value::Object{{"name", "report"}, {"plugin", "report"}});
  return stages;
}

/// Commands without --method may have been written when "point" was the first stage, and the only
/// one that simulates. So the number 0 stands for it, and what it is told of the whole command
/// holds for "phases" too.
std::vector<std::string> for_both_stages(const std::vector<std::string>& overrides) {
  std::vector<std::string> all;
  for (std::string assignment : overrides) {
    for (const auto& [number, name] :
         {std::pair("/stages/0/", "/stages/point/"), {"/stages/1/", "/stages/report/"}}) {
      if (assignment.starts_with(number)) {
        assignment.replace(0, std::string_view(number).size(), name);
      }
    }
    all.push_back(assignment);
    for (const std::string key : {"pressures_GPa", "budget_atom_steps"}) {
      if (assignment.starts_with("/stages/point/" + key)) {
        all.push_back("/stages/phases/" + assignment.substr(assignment.find(key)));
      }
    }
  }
  return all;
}

}  // namespace

MeltPlan plan_melt(const runtime::Catalog& catalog, const MeltArguments& arguments,
                   const PipelineArguments& run, const std::filesystem::path& parent_folder) {
  MeltSystem system =
      with_timestep(melt_system(catalog, arguments, sets_lammps(catalog, run.overrides)), catalog,
                    arguments, run.overrides);
  runtime::RunOptions options = run.options;
  if (options.folder.empty()) {
    options.folder = melt_folder(system, parent_folder);
  }
  if (!system.is_lammps() && !options.fresh && holds_lammps_results(options.folder)) {
    system =
        with_timestep(melt_system(catalog, arguments, true), catalog, arguments, run.overrides);
    if (system.is_lammps()) {
      system.note +=
          "The folder holds results from LAMMPS, so this runs there too. With --fresh or another "
          "--out, it runs on zmelt's own engine, which is faster.\n";
    }
  }
  runtime::Document document{
      (std::filesystem::path(options.folder) / "pipeline.json").string(), options.folder,
      Value::Object{
          {"format", 1},
          {"title", fmt::format("{} {} with {}", title_start, system.crystal, system.potential)},
          {"seed", 1},
          {"system", system.settings},
          {"stages", stages_of(system, arguments)}}};
  const bool adds_phases = !arguments.method && system.method == "both";
  for (const std::string& assignment :
       adds_phases ? for_both_stages(run.overrides) : run.overrides) {
    runtime::apply_override(document, assignment);
  }
  options.pipeline_text = runtime::to_json(document.root, 2) + "\n";
  return {document, options, system.note, system.method == "both" ? "phases" : ""};
}

MeltOutcome melt(const runtime::Catalog& catalog, const MeltPlan& plan, runtime::Cluster& cluster) {
  if (!plan.options.quiet && cluster.rank() == 0) {
    fmt::print(stderr, "{}", plan.note);
  }
  MeltOutcome outcome{plan.options.folder,
                      run_document(catalog, plan.document, plan.options, cluster)};
  outcome.failure = first_failure(outcome.results, plan.optional_stage);
  return outcome;
}

}  // namespace zmelt::cli
