#include "traces/headings.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "runs_reader/column_names.hpp"
#include "text/fields.hpp"
#include "traces/units.hpp"

namespace zmelt::traces {
namespace {

using runs::Unit;

constexpr std::array<Unit, 5> clock_units = {{{"ps psec picosecond picoseconds", 1},
                                              {"fs fsec femtosecond femtoseconds", 1e-3},
                                              {"ns nsec nanosecond nanoseconds", 1e3},
                                              {"us", 1e6},
                                              {"s sec seconds", 1e12}}};
constexpr std::array<Unit, 1> kelvin = {{{"k kelvin", 1}}};
constexpr std::array<Unit, 6> stress_units = {{{"gpa", 1},
                                               {"mpa", 1e-3},
                                               {"pa", 1e-9},
                                               {"kbar", 0.1},
                                               {"bar", GPa_per_bar},
                                               {"atm", GPa_per_atm}}};
constexpr std::array<Unit, 4> work_units = {{{"ev", 1},
                                             {"kjmol kjmole", eV_per_kJ_mol},
                                             {"kcalmol kcalmole", eV_per_kcal_mol},
                                             {"ha hartree", eV_per_hartree}}};

struct Names {
  Role role;
  std::string_view spellings;
  std::span<const Unit> units = {};
};

constexpr std::array<Names, 7> known_names = {{
    {Role::step, "step steps timestep nstep istep mdstep"},
    {Role::time, "time simulationtime simtime", clock_units},
    {Role::temperature, "temperature temp t", kelvin},
    {Role::pressure, "pressure press p", stress_units},
    {Role::energy, "totalenergy toteng etotal etot", work_units},
    {Role::potential, "potentialenergy potential poteng epot pe", work_units},
    {Role::kinetic, "kineticenergy kineticen kineng ekin ke", work_units},
}};

/// `unit` is what stood in brackets or after a slash. Without it, a unit may end the stem.
std::optional<Heading> heading_as(const Names& names, std::string_view stem,
                                  std::string_view unit) {
  for (std::string_view rest = names.spellings; !rest.empty();) {
    const std::string_view spelling = runs::take_spelling(rest);
    if (stem == spelling && unit.empty()) {
      return Heading{names.role};
    }
    if (stem.starts_with(spelling) && !names.units.empty()) {
      const bool whole = stem == spelling;
      const double factor =
          runs::unit_factor(names.units, whole ? unit : stem.substr(spelling.size()));
      if (factor > 0 || whole) {
        return Heading{names.role, factor > 0 ? factor : missing};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

bool has_lammps_prefix(std::string_view name) {
  return name.size() > 2 && name[1] == '_' && name.find_first_of("cfvCFV") == 0;
}

Heading read_heading(std::string_view name) {
  name.remove_prefix(has_lammps_prefix(name) ? 2 : 0);
  const std::size_t unit_start = std::min(name.find_first_of("([/"), name.size());
  std::string stem = runs::squeeze(name.substr(0, unit_start));
  stem.erase(0, stem.starts_with("thermo") ? 6 : 0);
  const std::string unit = runs::squeeze(name.substr(unit_start));
  // A bare t is a time and a bare T a temperature; beside a unit, the unit decides. "times" is a
  // plural, and not a time in seconds.
  if (name == "t" || text::lower_case(name) == "times") {
    return {Role::time};
  }
  if (stem.starts_with('t')) {
    const double factor = runs::unit_factor(clock_units, stem.substr(1) + unit);
    if (factor > 0 && stem != "ts") {
      return {Role::time, factor};
    }
  }
  for (const Names& names : known_names) {
    if (const std::optional<Heading> heading = heading_as(names, stem, unit)) {
      return *heading;
    }
  }
  return {};
}

}  // namespace zmelt::traces
