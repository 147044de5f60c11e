// `zmelt melt`: a pipeline for the melting point, written from a potential's file alone.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cli/commands.hpp"
#include "crystal/elements.hpp"
#include "potential_files/eam_file.hpp"
#include "potential_files/potential_file.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline_host.hpp"
#include "runtime/plugins/names.hpp"
#include "text/fields.hpp"
#include "two_phase/scales.hpp"

namespace zmelt::cli {
namespace {

using potential_files::EamElement;

/// An atom's volume, in cubed lattice constants.
const std::map<std::string, double>& lattice_volumes() {
  static const std::map<std::string, double> volumes = {
      {"fcc", 0.25}, {"bcc", 0.5}, {"hcp", std::sqrt(0.5)}, {"sc", 1}, {"diamond", 0.125}};
  return volumes;
}

/// A bare name that is not in the current folder is looked for where LAMMPS keeps its files.
std::filesystem::path find_potential(const std::filesystem::path& given) {
  std::vector<std::string> tried = {given};
  for (const std::string& folder :
       given.has_parent_path() ? std::vector<std::string>() : potential_files::lammps_folders()) {
    tried.push_back(folder / given);
  }
  for (const std::string& candidate : tried) {
    if (std::error_code unreadable; std::filesystem::is_regular_file(candidate, unreadable)) {
      return candidate;
    }
  }
  throw InputError(fmt::format("{}: there is no such file; looked for {}", given.string(),
                               fmt::join(tried, ", ")));
}

/// Such a file names only its elements. They get their standard masses, and the diamond structure
/// if they are known to have it.
potential_files::EamFile describe_three_body(text::LineReader& lines) {
  const std::map<std::string, double> constants_A = {
      {"C", 3.567}, {"Si", 5.431}, {"Ge", 5.658}, {"Sn", 6.489}};
  potential_files::EamFile file;
  for (const std::string& name : potential_files::three_body_elements(lines)) {
    EamElement& element = file.elements.emplace_back();
    const int atomic_number = crystal::atomic_number_in(name);
    element.name = name;
    element.mass_amu = crystal::standard_mass_amu(atomic_number).value_or(0);
    if (const auto known = constants_A.find(crystal::symbol_of(atomic_number));
        known != constants_A.end()) {
      element.lattice = "diamond";
      element.lattice_constant_A = known->second;
    }
  }
  return file;
}

const EamElement& choose_element(const MeltArguments& arguments,
                                 const potential_files::EamFile& file) {
  std::vector<std::string> names;
  for (const EamElement& element : file.elements) {
    if (arguments.element
            ? element.name.empty() || runtime::same_name(element.name, *arguments.element)
            : file.elements.size() == 1) {
      return element;
    }
    names.push_back(text::excerpt(element.name));
  }
  throw InputError(
      fmt::format("{}: the file has {}; choose one with --element. For an alloy or a compound, "
                  "start from \"zmelt init rock-salt\"",
                  arguments.potential_file, fmt::join(names, ", ")));
}

Value lattice_of(const MeltArguments& arguments, const EamElement& element) {
  const auto lack = [&](const char* what, const char* flag) {
    return InputError(
        fmt::format("{}: the file does not give {}; add {}", arguments.potential_file, what, flag));
  };
  const std::map<std::string, double>& volumes = lattice_volumes();
  const bool has_type = volumes.contains(element.lattice);
  if (!arguments.lattice && !has_type) {
    throw lack("a lattice that zmelt knows", "--lattice fcc, bcc, hcp, sc or diamond");
  }
  if (!arguments.lattice_constant_A &&
      !(element.lattice_constant_A > 1 && element.lattice_constant_A < 100)) {
    throw lack("a lattice constant", "a rough --lattice-constant-A");
  }
  if (!arguments.mass_amu && !(element.mass_amu > 0)) {
    throw lack("a mass", "--mass-amu");
  }
  const std::string type = arguments.lattice.value_or(element.lattice);
  // Another lattice than the file's starts with the same volume.
  const double ratio = has_type ? std::cbrt(volumes.at(element.lattice) / volumes.at(type)) : 1;
  return Value::Object{
      {"type", type},
      {"constant_A", arguments.lattice_constant_A.value_or(
                         std::round(1e4 * ratio * element.lattice_constant_A) / 1e4)},
      {"cells", Value::List{4, 4, 4}}};
}

void add_eam(const MeltArguments& arguments, const std::filesystem::path& file,
             const EamElement& element, Value& system) {
  if (arguments.mass_amu) {
    system["mass_amu"] = *arguments.mass_amu;
  }
  system["potential"] = Value::Object{{"plugin", "eam"}, {"file", file.string()}};
  if (arguments.element) {
    system["potential"]["element"] = element.name.empty() ? *arguments.element : element.name;
  }
  system["integrator"] = Value::Object{{"plugin", "beeman"}, {"timestep_fs", 1}};
}

void add_three_body(const MeltArguments& arguments, const std::filesystem::path& file,
                    const EamElement& element, Value& system) {
  const Value* symbol = system.at("lattice").find("element");
  system["masses_amu"] = Value::Object{
      {symbol == nullptr ? "X" : symbol->text(), arguments.mass_amu.value_or(element.mass_amu)}};
  system["pair_style"] = potential_files::three_body_style(file);
  system["pair_coeff"] =
      Value::List{fmt::format("* * {} {}", file.filename().string(), element.name)};
  if (file.has_parent_path()) {
    system["potential_folder"] = file.parent_path().string();
  }
  system["timestep_fs"] = 1;
}

struct Timestep {
  double fs = 0;
  double halvings = 0;
};

/// A fraction of the thermal time at the expected melting point. Pressure raises k_B T_m by about
/// P·v/20. It shortens the step only by whole halvings, so that a new pressure seldom makes the
/// stored results stale.
Timestep choose_timestep(const runtime::Catalog& catalog, const Value& system,
                         double steps_in_thermal_time, const MeltArguments& arguments) {
  const auto made = std::static_pointer_cast<System>(
      runtime::create_plugin(catalog, System::kind, system, arguments.potential_file));
  const Value& lattice = system.at("lattice");
  const double volume_A3 = lattice_volumes().at(lattice.at("type").text()) *
                           std::pow(lattice.at("constant_A").number(), 3);
  const double melting_K =
      two_phase::rough_melting_temperature_K(*made->coupling(), made->start(0, 0, 0)->snapshot());
  const double thermal_fs =
      1000 * two_phase::thermal_time_ps(volume_A3, made->coupling()->mass_amu(), melting_K);
  double work_eV = 0;
  for (const double pressure_GPa : arguments.pressures_GPa) {
    work_eV = std::max(work_eV, pressure_GPa / GPa_per_eV_per_A3 * volume_A3);
  }
  const double halvings =
      std::min(std::round(std::log2(1 + work_eV / (20 * boltzmann_eV_per_K * melting_K)) / 2), 6.0);
  return {
      std::max(std::round(thermal_fs / steps_in_thermal_time * 2) / 2, 0.5) / std::exp2(halvings),
      halvings};
}

}  // namespace

void melt_command(const runtime::Catalog& catalog, const MeltArguments& arguments,
                  const PipelineArguments& run, runtime::Cluster& cluster) {
  const std::filesystem::path path = find_potential(arguments.potential_file);
  text::LineReader lines(path);
  const std::string name = path.filename();
  const std::string style = potential_files::three_body_style(name);
  const potential_files::EamFile file =
      style.empty() ? potential_files::read_eam_file(lines) : describe_three_body(lines);
  const EamElement& element = choose_element(arguments, file);
  const int atomic_number =
      element.name.empty() ? file.atomic_number : crystal::atomic_number_in(element.name);
  const std::string symbol = crystal::symbol_of(atomic_number);
  // A file from LAMMPS's folders keeps its bare name, so that the pipeline works on other machines.
  const std::filesystem::path named =
      path == arguments.potential_file ? std::filesystem::absolute(path) : path.filename();

  Value system = Value::Object{{"plugin", style.empty() ? "molecular-dynamics" : "lammps"},
                               {"lattice", lattice_of(arguments, element)}};
  if (!symbol.empty()) {
    system["lattice"]["element"] = symbol;
  }
  if (style.empty()) {
    add_eam(arguments, named, element, system);
  } else {
    add_three_body(arguments, named, element, system);
  }
  // These give 4 fs for copper and 2 fs for Si.sw. Tersoff's abrupt cutoff needs a shorter step.
  const double steps_in_thermal_time = style.empty() ? 140 : style == "sw" ? 200 : 400;
  const Timestep timestep = choose_timestep(catalog, system, steps_in_thermal_time, arguments);
  (style.empty() ? system["integrator"] : system)["timestep_fs"] = timestep.fs;

  Value stage = Value::Object{
      {"name", "point"}, {"plugin", "coexistence"}, {"pressures_GPa", Value::List{0}}};
  if (!std::ranges::all_of(arguments.pressures_GPa,
                           [](double each) { return std::isfinite(each); })) {
    throw InputError("--pressure-GPa: expected a finite number");
  }
  if (!arguments.pressures_GPa.empty()) {
    stage["pressures_GPa"] =
        Value::List(arguments.pressures_GPa.begin(), arguments.pressures_GPa.end());
  }
  if (arguments.precision_K) {
    stage["precision_K"] = *arguments.precision_K;
  }

  runtime::RunOptions options = run.options;
  if (options.folder.empty()) {
    // Other physics needs another store.
    options.folder = "results/" + name.substr(0, name.find('.', 1)) +
                     (file.elements.size() > 1 ? "-" + symbol : "") +
                     (arguments.lattice ? "-" + *arguments.lattice : "") +
                     (timestep.halvings > 0 ? fmt::format("-{:g}fs", timestep.fs) : "");
  }
  runtime::Document document{
      (std::filesystem::path(options.folder) / "pipeline.json").string(), options.folder,
      Value::Object{
          {"format", 1},
          {"title", fmt::format("The melting point of {} with {}",
                                symbol.empty() ? "a crystal" : symbol, name)},
          {"seed", 1},
          {"system", system},
          {"stages", Value::List{stage, Value::Object{{"name", "report"}, {"plugin", "report"}}}}}};
  for (const std::string& assignment : run.overrides) {
    runtime::apply_override(document, assignment);
  }
  options.pipeline_text = runtime::to_json(document.root, 2) + "\n";
  run_document(catalog, document, options, cluster);
}

}  // namespace zmelt::cli
