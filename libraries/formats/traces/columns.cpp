#include "traces/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "text/fields.hpp"

namespace zmelt::traces {
namespace {

constexpr std::string_view column_advice =
    "give its name or its number from 1 as --column, or as the setting \"column\"";

template <class Test>
std::vector<std::size_t> columns_where(const ColumnNames& names, Test test) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (test(names[i])) {
      found.push_back(i);
    }
  }
  return found;
}

std::vector<std::size_t> columns_for(const ColumnNames& names, Role role) {
  return columns_where(names, [&](const auto& name) { return read_heading(name).meaning == role; });
}

std::vector<std::size_t> chosen_columns(const ColumnNames& names, const std::string& choice) {
  if (const auto number = text::parse_integer(choice)) {
    const bool exists = *number >= 1 && static_cast<std::size_t>(*number) <= names.size();
    return std::vector<std::size_t>(exists ? 1 : 0, static_cast<std::size_t>(*number) - 1);
  }
  const auto exact = columns_where(names, [&](const auto& name) { return name == choice; });
  return !exact.empty() ? exact : columns_where(names, [&](std::string_view name) {
    const std::string_view stem = text::trim(name.substr(0, name.find_first_of("([{")));
    const std::string wanted = text::lower_case(choice);
    return text::lower_case(name) == wanted || text::lower_case(stem) == wanted;
  });
}

std::string listed(const ColumnNames& names) {
  constexpr std::size_t most_listed = 30;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) {
    list += (i > 0 ? ", " : "") + text::excerpt(names[i]);
  }
  return list + (names.size() > most_listed ? ", ..." : "");
}

double given_time_unit_ps(const Options& options) {
  return read_heading("time/" + options.time_unit).factor.value_or(missing);
}

}  // namespace

std::optional<std::size_t> find_temperature(const Reading& reading, const ColumnNames& names) {
  const std::string& choice = reading.options.column;
  if (choice.empty() && names == ColumnNames(1)) {
    return 0;
  }
  const std::vector<std::size_t> found =
      choice.empty() ? columns_for(names, Role::temperature) : chosen_columns(names, choice);
  if (found.empty()) {
    return std::nullopt;
  }
  // LAMMPS's own "Temp" outranks a compute or a variable of that name, and a speed such as "T/CPU".
  std::vector<std::size_t> best = found;
  std::erase_if(best, [&](std::size_t i) {
    return has_lammps_prefix(names[i]) || std::isnan(read_heading(names[i]).factor.value_or(1));
  });
  if (found.size() > 1 && best.size() != 1) {
    reading.lines.fail(fmt::format("both {} and {} may be the temperature; choose one, and {}",
                                   text::excerpt(names[found[0]]), text::excerpt(names[found[1]]),
                                   column_advice));
  }
  const std::size_t index = best.empty() ? found[0] : best[0];
  const text::Named<Role> heading = read_heading(names[index]);
  const bool misnamed = heading.meaning != Role::temperature && heading.meaning != Role::other &&
                        names[index] != choice;
  if (misnamed || std::isnan(heading.factor.value_or(1))) {
    reading.lines.fail(fmt::format("column {}, {}, is not a temperature in K", index + 1,
                                   text::excerpt(names[index])));
  }
  return index;
}

std::string lack_of_temperature(const Options& options, const ColumnNames& names) {
  const std::string present = names == ColumnNames(names.size())
                                  ? fmt::format("the {} columns have no known names", names.size())
                                  : "the columns are " + listed(names);
  if (!options.column.empty()) {
    return fmt::format("there is no column {}; {}", text::excerpt(options.column), present);
  }
  return fmt::format(
      "there is no temperature column: {}. Which column is the temperature? If one "
      "is, {}",
      present, column_advice);
}

Columns::Columns(Reading& reading, const ColumnNames& names, const Units& units)
    : reading_(reading) {
  const std::optional<std::size_t> temperature = find_temperature(reading, names);
  if (!temperature) {
    reading.lines.fail(lack_of_temperature(reading.options, names));
  }
  reading.used.column = true;
  const bool states_kelvin = read_heading(names[*temperature]).factor.has_value();
  may_be_reduced_ =
      !states_kelvin && std::isnan(units.temperature_K) && reading.options.epsilon_K > 0;
  place(Role::temperature) = {*temperature, units.temperature_K > 0 ? units.temperature_K : 1};
  const double given_ps = given_time_unit_ps(reading.options);
  place_column(Role::step, names, 1, units);
  place_column(Role::time, names, std::isnan(units.time_ps) ? given_ps : units.time_ps, units);
  place_column(Role::pressure, names, units.pressure_GPa, units);
  stress_ = columns_where(names, [](const std::string& name) {
    return name.starts_with("---") && text::lower_case(name).find("stress [gpa]") != name.npos;
  });
  stress_.resize(stress_.size() == 6 ? 6 : 0);
  place_energies(names, units);
  choose_clock(names, units);
  warn_of_unread(names);
  reading.used.time_unit |= place(Role::time).factor == given_ps;
}

void Columns::place_column(Role role, const ColumnNames& names, double usual_factor,
                           const Units& units) {
  for (const std::size_t index : columns_for(names, role)) {
    // A variable may be in any unit, so the format's own says nothing of it.
    const bool is_variable = names[index].starts_with("v_") && !std::isnan(units.time_ps);
    if (index != temperature() && !has(role) && !is_variable) {
      place(role) = {index, read_heading(names[index]).factor.value_or(usual_factor)};
    }
  }
}

void Columns::place_energies(const ColumnNames& names, const Units& units) {
  std::vector<std::pair<Role, std::size_t>> found;
  std::set<std::string> unit_texts;
  for (const Role role : {Role::energy, Role::potential, Role::kinetic, Role::conserved}) {
    place_column(role, names, units.energy_eV, units);
    if (const std::vector<std::size_t> indices = columns_for(names, role); !indices.empty()) {
      const std::string& name = names[indices[0]];
      found.emplace_back(role, indices[0]);
      unit_texts.insert(name.starts_with("v_")
                            ? name
                            : name.substr(std::min(name.find_first_of("([{/"), name.size())));
    }
  }
  // Energies that share a unit show whether the total is conserved, even if that unit is not known.
  energy_is_in_eV_ = unit_texts.size() != 1 || std::ranges::any_of(found, [&](const auto& each) {
                       return place(each.first).factor > 0;
                     });
  for (const auto& [role, index] : found) {
    place(role) = energy_is_in_eV_ ? place(role) : Place{index, 1};
  }
}

void Columns::choose_clock(const ColumnNames& names, const Units& units) {
  const Options& options = reading_.options;
  const std::vector<std::size_t> times = columns_for(names, Role::time);
  if (!has(Role::time) && !has(Role::step) && temperature() > 0 && times.empty()) {
    if (!options.time_unit.empty()) {
      place(Role::time) = {0, given_time_unit_ps(options)};
    } else if (names[0].empty() && std::isnan(options.timestep_fs)) {
      reading_.lines.fail(
          "the first column has no name; if it is a time, give fs, ps or ns as --time-unit (the "
          "setting \"time_unit\"), and if it counts steps, give --timestep-fs (\"timestep_fs\")");
    } else if (names[0].empty()) {
      place(Role::step) = {0, 1};
    }
  }
  if (has(Role::time)) {
    return;
  }
  if (units.timestep_varies) {
    reading_.lines.fail(
        "fix dt/reset varies the timestep, so the log needs a Time column; add \"time\" to "
        "thermo_style");
  }
  if (has(Role::step) && (times.empty() || units.timestep_ps > 0 || options.timestep_fs > 0)) {
    tick_ps_ = reading_.timestep_ps(units.timestep_ps);
  } else if (times.empty()) {
    tick_ps_ = reading_.row_interval_ps();
  } else {
    reading_.lines.fail(fmt::format(
        "the unit of {} is not known; name the column as in \"time_ps\", or, if it states no unit, "
        "give fs, ps or ns as --time-unit or as the setting \"time_unit\"{}",
        text::excerpt(names[times[0]]), has(Role::step) ? ", or give --timestep-fs" : ""));
  }
}

void Columns::warn_of_unread(const ColumnNames& names) const {
  const bool has_energy = energy_is_in_eV_ && (has(Role::energy) || has(Role::conserved) ||
                                               (has(Role::potential) && has(Role::kinetic)));
  ColumnNames unread = names;
  // LAMMPS's names for what is neither.
  for (const char* name : {"", "Volume", "Density", "CPU", "E_pair", "E_mol", "Lx", "Ly", "Lz"}) {
    std::erase(unread, name);
  }
  std::erase(unread, stress_.empty() ? "" : names[stress_[0]]);
  const Role first_unread = energy_is_in_eV_ ? Role::other : Role::energy;
  for (const Place& column : std::span(places_).first(static_cast<std::size_t>(first_unread))) {
    std::erase(unread, std::isnan(column.factor) ? "" : names[column.index]);
  }
  if (!unread.empty() && !(has_energy && (has(Role::pressure) || !stress_.empty()))) {
    reading_.warnings.insert(
        fmt::format("no {} was found, and these columns have no known name or unit: {}",
                    has_energy ? "pressure" : "total energy", listed(unread)));
  }
}

void Columns::check_timestep() const {
  const Row& last = reading_.timeline.last();
  if (first_ && std::isnan(tick_ps_) && last.step > first_->step) {
    reading_.timestep_ps((last.clock_ps - first_->clock_ps) / (last.step - first_->step));
  }
}

void Columns::add_words(std::span<const std::string_view> words) {
  add_row([&](std::size_t index, Role role) {
    return reading_.number(words[index], role == Role::temperature ? "the temperature" : "a value");
  });
}

void Columns::add(Row row) {
  // A table in K may share a stage's settings with others that are in reduced units.
  constexpr double highest_reduced = 200;
  if (std::exchange(may_be_reduced_, false) &&
      (row.temperature_K < highest_reduced || reading_.options.units == "lj")) {
    reading_.used.epsilon = true;
    place(Role::temperature).factor = reading_.options.epsilon_K;
    row.temperature_K *= reading_.options.epsilon_K;
  }
  if (!std::isnan(tick_ps_)) {
    if (row.step > std::floor(row.step)) {
      reading_.lines.fail(fmt::format(
          "{} is not a whole step; if the first column is a time, give fs, ps or ns as --time-unit "
          "or as the setting \"time_unit\"",
          row.step));
    }
    row.clock_ps =
        has(Role::step) ? row.step * tick_ps_ : reading_.timeline.last().clock_ps + tick_ps_;
  }
  reading_.add(row);
  if (!first_) {
    first_ = row;
  }
}

}  // namespace zmelt::traces
