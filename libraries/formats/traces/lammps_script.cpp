#include "traces/lammps_script.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "text/fields.hpp"
#include "text/units.hpp"

namespace zmelt::traces {
namespace {

using text::eV_per_J;

struct UnitStyle {
  std::string_view name;
  double default_timestep;
  Units units;
};

/// From the LAMMPS manual's page on the command `units`.
constexpr std::array<UnitStyle, 8> unit_styles = {{
    {"lj", 0.005, {}},
    {"metal", 0.001, {1, 1, text::GPa_per_bar}},
    {"real", 1, {1e-3, text::eV_per_kcal_mol, text::GPa_per_atm}},
    {"si", 1e-8, {1e12, eV_per_J, 1e-9}},
    {"cgs", 1e-8, {1e12, 1e-7 * eV_per_J, 1e-10}},
    {"electron", 0.001, {1e-3, text::eV_per_hartree, 1e-9}},
    {"micro", 2, {1e6, 1e-15 * eV_per_J, 1e-6}},
    {"nano", 0.00045, {1e3, 1e-21 * eV_per_J, 1e-3}},
}};

const UnitStyle* find_style(std::string_view name) {
  const auto found = std::ranges::find(unit_styles, name, &UnitStyle::name);
  return found == unit_styles.end() ? nullptr : &*found;
}

/// Thermostats, barostats and sources of heat, with their variants such as "rigid/nvt/omp". This
/// serves the logs that print no total energy.
bool changes_energy(std::string_view style) {
  const auto holds = [&](std::string_view part) { return style.find(part) != style.npos; };
  return std::ranges::any_of(text::split_words("nvt npt nph nvk langevin temp/ press/ viscous"),
                             holds) ||
         std::ranges::count(text::split_words("gjf gld gle heat ehex qtb"), style) > 0;
}

constexpr auto varies_timestep = [](const auto& fix) { return fix.second.starts_with("dt/reset"); };

/// Whether the line opens with `pattern`, in which "*" is any word.
bool opens_with(std::span<const std::string_view> words,
                std::initializer_list<std::string_view> pattern) {
  return words.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), words.begin(),
                    [](auto wanted, auto word) { return wanted == "*" || wanted == word; });
}

/// A command is echoed again once its variables are replaced, so the first echo gives `missing`.
double count_in(std::string_view word) {
  return text::parse_number(word.substr(0, word.find('#'))).value_or(missing);
}

}  // namespace

bool is_lammps_unit_style(std::string_view name) { return find_style(name) != nullptr; }

Units lammps_units(std::string_view style) {
  const UnitStyle* known = find_style(style);
  Units units = known != nullptr ? known->units : Units{};
  units.temperature_K = units.time_ps > 0 ? 1 : missing;
  return units;
}

void LammpsScript::read(std::span<const std::string_view> words) {
  const auto comment = std::ranges::find_if(words, [](auto word) { return word[0] == '#'; });
  words = words.first(static_cast<std::size_t>(comment - words.begin()));
  if (!words.empty()) {
    if (std::exchange(log_moved_, false)) {
      miss_commands();
    }
    read_command(words);
    read_message(words);
  }
}

void LammpsScript::read_command(std::span<const std::string_view> words) {
  const std::string_view command = words[0];
  if (opens_with(words, {"units", "*"})) {
    set_style(words[1].substr(0, words[1].find('#')));
  } else if (opens_with(words, {"timestep", "*"})) {
    set_timestep(count_in(words[1]), false);
  } else if (command == "read_restart") {
    set_timestep(last_run_timestep_, true);
  } else if (command == "include") {
    from_the_top_ = false;
    keywords_.clear();
    timestep_is_assumed_ |= timestep_is_default_;
  } else if (opens_with(words, {"echo", "none"}) || opens_with(words, {"echo", "screen"})) {
    miss_commands();
  } else if (opens_with(words, {"log", "*"})) {
    log_moved_ = true;
  } else if (command == "create_box" || command == "read_data") {
    atoms_ = 0;
    if (style_.empty() && from_the_top_) {
      set_style("lj");
    }
  } else if (opens_with(words, {"fix", "*", "*", "*"}) && words[1].find('$') == command.npos) {
    fixes_[std::string(words[1])] = words[3];
  } else if (opens_with(words, {"unfix", "*"})) {
    fixes_.erase(std::string(words[1]));
  } else if (opens_with(words, {"velocity", "*", "*"})) {
    new_velocities_ |= words[2] == "create" || words[2] == "scale";
  } else if (command == "run" || command == "minimize") {
    minimizing_ = command == "minimize";
    // The last timestep that such a fix chose outlasts it.
    timestep_ = std::ranges::any_of(fixes_, varies_timestep) ? missing : timestep_;
  } else if (opens_with(words, {"thermo_style", "*"})) {
    per_atom_.reset();
    keywords_.assign(words.begin() + 2, words.end());
    is_renamed_ = false;
  } else if (command == "thermo_modify") {
    for (std::size_t i = 2; i < words.size(); ++i) {
      is_renamed_ |= words[i - 1] == "colname";
      if (words[i - 1] == "norm") {
        per_atom_ = std::ranges::count(text::split_words("yes on true 1"), words[i]) > 0;
      }
    }
  }
}

void LammpsScript::read_message(std::span<const std::string_view> words) {
  const bool banner = opens_with(words, {"LAMMPS", "*"}) && words[1][0] == '(';
  if (banner || (words[0] == "clear" && words.size() == 1)) {
    // The units stay, since a restart file brings them along unseen.
    from_the_top_ = true;
    timestep_is_assumed_ = true;
    fixes_.clear();
    per_atom_.reset();
    keywords_.clear();
  } else if (opens_with(words, {"Created", "*", "atoms"})) {
    atoms_ += count_in(words[1]);
  } else if (opens_with(words, {"*", "atoms"}) && words.size() == 2 && count_in(words[0]) > 0) {
    atoms_ = count_in(words[0]);
  } else if (opens_with(words, {"Deleted", "*", "atoms,", "new", "total", "=", "*"})) {
    atoms_ = count_in(words[6]);
  } else if (opens_with(words, {"Loop", "time", "of"}) && words.back() == "atoms") {
    atoms_ = count_in(words[words.size() - 2]);
  } else if (opens_with(words, {"Setting", "up"})) {
    // This and the next two appear on the screen, where commands do not.
    minimizing_ = std::ranges::count(words, "minimization") > 0;
  } else if (opens_with(words, {"Unit", "style", ":", "*"})) {
    set_style(words[3]);
  } else if (opens_with(words, {"Time", "step", ":", "*"}) && count_in(words[3]) > 0) {
    set_timestep(count_in(words[3]), false);
  }
}

void LammpsScript::set_style(std::string_view style) {
  if (const UnitStyle* known = find_style(style)) {
    style_ = style;
    set_timestep(known->default_timestep, false);
    timestep_is_default_ = true;
  }
}

void LammpsScript::set_timestep(double timestep, bool is_assumed) {
  timestep_ = timestep > 0 ? timestep : missing;
  timestep_is_assumed_ = is_assumed;
  timestep_is_default_ = false;
}

void LammpsScript::miss_commands() {
  from_the_top_ = false;
  keywords_.clear();
  timestep_ = missing;
  std::erase_if(fixes_, [](const auto& fix) { return !varies_timestep(fix); });
}

Units LammpsScript::units(std::string_view style, double epsilon_K) const {
  Units units = lammps_units(style);
  if (style == "lj") {
    units.temperature_K = epsilon_K;
    units.energy_eV = epsilon_K * text::eV_per_K;
  }
  if (per_atom_.value_or(style == "lj")) {
    units.energy_eV *= atoms_ > 0 ? atoms_ : missing;
  }
  units.timestep_varies = std::ranges::any_of(fixes_, varies_timestep);
  units.timestep_ps = timestep_ * units.time_ps;
  return units;
}

Part LammpsScript::start_part() {
  last_run_timestep_ = timestep_;
  Part part = {std::exchange(new_velocities_, false)};
  for (const auto& [id, style] : fixes_) {
    if (changes_energy(style)) {
      part.thermostat = text::excerpt("fix " + style);
    }
  }
  return part;
}

}  // namespace zmelt::traces
