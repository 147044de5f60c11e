#include "runs_reader/column_names.hpp"

#include <array>

#include "text/column_name.hpp"

namespace zmelt::runs {
namespace {

using enum Quantity;
using text::Dimension;

constexpr std::array<text::Spellings<Quantity>, 12> exact_names = {{
    {initial_temperature, Dimension::temperature,
     "initialtemperature initialtemp initialt startingtemperature starttemperature starttemp t0 "
     "temp0 temperature0 tinit tinitial tstart"},
    {run, Dimension::none, "run runid runindex runnumber runno"},
    {melted, Dimension::none, "melted melt melts didmelt hasmelted ismelted molten"},
    {censored, Dimension::none, "censored iscensored rightcensored unmelted"},
    {waiting_time, Dimension::time,
     "waitingtime waitingtimes waittime waittimes waiting wait tw twait meltingtime meltingtimes "
     "melttime melttimes timetomelt timetomelting"},
    {window, Dimension::time,
     "window timewindow observationwindow observationtime runlength runtime simulationtime simtime "
     "totaltime maxtime tmax"},
    {solid_temperature, Dimension::temperature, "solidtemperature solidtemp tsolid tsol"},
    {liquid_temperature, Dimension::temperature, "liquidtemperature liquidtemp tliquid tliq"},
    {energy, Dimension::energy, "energy totalenergy etotal etot toteng"},
    {solid_pressure, Dimension::pressure, "solidpressure psolid psol"},
    {liquid_pressure, Dimension::pressure, "liquidpressure pliquid pliq"},
    {source, Dimension::none, "source"},
}};

constexpr std::array<text::Spellings<Quantity>, 5> vague_names = {{
    {initial_temperature, Dimension::temperature, "temperature temp t"},
    {run, Dimension::none, "index id replica trial sample"},
    {melted, Dimension::none, "event status observed outcome"},
    {waiting_time, Dimension::time, "time times t lifetime"},
    {source, Dimension::none, "file filename"},
}};

}  // namespace

std::optional<ColumnMeaning> column_meaning(std::string_view name) {
  // Physicists write t for a time, and T for a temperature.
  const text::ColumnName parts(name == "t" ? "time" : name);
  const auto exact = parts.among<Quantity>(exact_names);
  const auto found = exact ? exact : parts.among<Quantity>(vague_names);
  if (!found) {
    return std::nullopt;
  }
  // A time in seconds is more likely a computer's than a crystal's.
  const double factor = found->factor.value_or(1);
  return ColumnMeaning{found->meaning, factor <= 1e3 ? factor : 0, found->factor.has_value(),
                       !exact};
}

}  // namespace zmelt::runs
