#include "runs_reader/column_names.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <string>

#include "text/fields.hpp"

namespace zmelt::runs {
namespace {

constexpr std::array<Unit, 3> time_units = {{{"ps psec picosecond picoseconds", 1},
                                             {"fs fsec femtosecond femtoseconds", 1e-3},
                                             {"ns nsec nanosecond nanoseconds", 1e3}}};
constexpr std::array<Unit, 1> temperature_units = {{{"k kelvin", 1}}};
constexpr std::array<Unit, 1> energy_units = {{{"ev", 1}}};
constexpr std::array<Unit, 4> pressure_units = {
    {{"gpa", 1}, {"mpa", 1e-3}, {"kbar", 0.1}, {"bar", 1e-4}}};

struct Spellings {
  Quantity quantity;
  std::span<const Unit> units;
  std::string_view exact;
  std::string_view vague = {};
};

constexpr std::array<Spellings, 12> known_columns = {{
    {Quantity::initial_temperature, temperature_units,
     "initialtemperature initialtemp initialt startingtemperature starttemperature starttemp t0 "
     "temp0 temperature0 tinit tinitial tstart",
     "temperature temp t"},
    {Quantity::run, {}, "run runid runindex runnumber runno", "index id replica trial sample"},
    {Quantity::melted,
     {},
     "melted melt melts didmelt hasmelted ismelted molten",
     "event status observed outcome"},
    {Quantity::censored, {}, "censored iscensored rightcensored unmelted"},
    {Quantity::waiting_time, time_units,
     "waitingtime waitingtimes waittime waittimes waiting wait tw twait meltingtime meltingtimes "
     "melttime melttimes timetomelt timetomelting",
     "time times t lifetime"},
    {Quantity::window, time_units,
     "window timewindow observationwindow observationtime runlength runtime simulationtime simtime "
     "totaltime maxtime tmax"},
    {Quantity::solid_temperature, temperature_units, "solidtemperature solidtemp tsolid tsol"},
    {Quantity::liquid_temperature, temperature_units, "liquidtemperature liquidtemp tliquid tliq"},
    {Quantity::energy, energy_units, "energy totalenergy etotal etot toteng"},
    {Quantity::solid_pressure, pressure_units, "solidpressure psolid psol"},
    {Quantity::liquid_pressure, pressure_units, "liquidpressure pliquid pliq"},
    {Quantity::source, {}, "source", "file filename"},
}};

/// `unit` is what stood in brackets or after a slash. Without it, a unit may end the stem.
std::optional<ColumnMeaning> match(const Spellings& column, bool vague, std::string_view stem,
                                   std::string_view unit) {
  for (std::string_view rest = vague ? column.vague : column.exact; !rest.empty();) {
    const std::string_view spelling = take_spelling(rest);
    if (!stem.starts_with(spelling)) {
      continue;
    }
    const std::string_view suffix = stem.substr(spelling.size());
    if (suffix.empty() && (unit.empty() || column.units.empty())) {
      return ColumnMeaning{column.quantity, 1, false, vague};
    }
    const double factor = unit_factor(column.units, suffix.empty() ? unit : suffix);
    if (factor > 0 || suffix.empty()) {
      return ColumnMeaning{column.quantity, factor, true, vague};
    }
  }
  return std::nullopt;
}

}  // namespace

std::string squeeze(std::string_view name) {
  std::string lowered = text::lower_case(name);
  for (const auto& [from, to] : {std::pair<std::string_view, char>("₀", '0'), {"\u00A0", ' '}}) {
    for (std::size_t at = 0; (at = lowered.find(from, at)) != std::string::npos;) {
      lowered.replace(at, from.size(), 1, to);
    }
  }
  std::string squeezed;
  for (const char c : lowered) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      squeezed += c;
    } else if (static_cast<unsigned char>(c) >= 0x80) {
      squeezed += '?';
    }
  }
  return squeezed;
}

std::string_view take_spelling(std::string_view& spellings) {
  const std::string_view first = spellings.substr(0, spellings.find(' '));
  spellings.remove_prefix(std::min(first.size() + 1, spellings.size()));
  return first;
}

double unit_factor(std::span<const Unit> units, std::string_view unit) {
  unit.remove_prefix(unit.starts_with("in") ? 2 : 0);
  for (const Unit& known : units) {
    for (std::string_view rest = known.spellings; !rest.empty();) {
      if (take_spelling(rest) == unit) {
        return known.factor;
      }
    }
  }
  return 0;
}

std::optional<ColumnMeaning> column_meaning(std::string_view name) {
  // Physicists write t for a time, and T for a temperature.
  if (name == "t") {
    return ColumnMeaning{Quantity::waiting_time, 1, false, true};
  }
  std::size_t unit_start = std::min(name.find_first_of("([/"), name.size());
  // A last word of one letter is a unit: "time_s" is in seconds, and is not the plural "times".
  if (unit_start == name.size() && name.size() > 2 &&
      name.find_last_of(" _-.") == name.size() - 2 &&
      name.find_last_of("sScCfF") == name.size() - 1) {
    unit_start = name.size() - 1;
  }
  const std::string stem = squeeze(name.substr(0, unit_start));
  const std::string unit = squeeze(name.substr(unit_start));
  std::optional<ColumnMeaning> meaning;
  for (const bool vague : {false, true}) {
    for (const Spellings& column : known_columns) {
      const auto found = match(column, vague, stem, unit);
      if (found && (!meaning || (meaning->factor == 0 && found->factor > 0))) {
        meaning = found;
      }
    }
  }
  return meaning;
}

}  // namespace zmelt::runs
