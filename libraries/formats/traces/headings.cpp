#include "traces/headings.hpp"

#include <array>

#include "text/fields.hpp"

namespace zmelt::traces {
namespace {

using text::Dimension;

constexpr std::array<text::Spellings<Role>, 8> known_names = {{
    {Role::step, Dimension::none, "step steps timestep nstep istep mdstep stepnr stepnumber"},
    {Role::temperature, Dimension::temperature, "temperature temp t"},
    {Role::time, Dimension::time, "time times simulationtime simtime t"},
    {Role::pressure, Dimension::pressure, "pressure press p pressuremd"},
    {Role::energy, Dimension::energy, "totalenergy toteng etotal etot"},
    {Role::potential, Dimension::energy, "potentialenergy potential poteng epot pot pe"},
    {Role::kinetic, Dimension::energy,
     "kineticenergy kineticen kineticmd kinetic kineng ekin kin ke"},
    {Role::conserved, Dimension::energy, "conservedenergy conserveden conserved consqty econserve"},
}};

}  // namespace

bool has_lammps_prefix(std::string_view name) {
  return name.size() > 2 && name[1] == '_' && name.find_first_of("cfvCFV") == 0;
}

text::Named<Role> read_heading(std::string_view name) {
  name.remove_prefix(has_lammps_prefix(name) ? 2 : 0);
  name.remove_prefix(text::lower_case(name.substr(0, 6)) == "thermo" ? 6 : 0);
  // A bare t is a time and a bare T a temperature; beside a unit, the unit decides.
  return text::ColumnName(name == "t" ? "time" : name)
      .among<Role>(known_names)
      .value_or(text::Named<Role>{Role::other});
}

}  // namespace zmelt::traces
