#include "traces/reading.hpp"

#include <fmt/format.h>

#include <cmath>

#include "text/fields.hpp"

namespace zmelt::traces {

void warn_of_unused(const Options& options, const UsedOptions& used, Warnings& warnings) {
  const auto check = [&](bool is_unused, std::string_view option, std::string_view reason) {
    if (is_unused) {
      warnings.insert(
          fmt::format("the {} that was given is not used, since the file {}", option, reason));
    }
  };
  check(options.timestep_fs > 0 && !used.timestep, "timestep", "has times of its own");
  check(!options.column.empty() && !used.column, "column", "has the temperature in a fixed place");
  check(!options.time_unit.empty() && !used.time_unit, "time unit",
        "states its own, or has no times");
  check(options.epsilon_K > 0 && !used.epsilon, "epsilon", "is not in reduced units");
  check(!options.units.empty() && !used.units, "unit style", "has units of its own");
}

void Reading::add(const Row& row) {
  if (!(row.temperature_K >= 0 && row.temperature_K < 1e12)) {
    lines.fail(fmt::format("a temperature of {:g} K is impossible", row.temperature_K));
  }
  if (!(std::abs(row.clock_ps) < 1e15)) {
    lines.fail("the time is missing or impossible");
  }
  // Many files lack only their last line end. A number that lost digits is ten times too small.
  const Row& last = timeline.last();
  const auto shrank = [&](double Row::*field) {
    return std::abs(row.*field) < 0.2 * std::abs(last.*field);
  };
  if (!lines.line_ended() && (row.clock_ps < last.clock_ps || shrank(&Row::temperature_K) ||
                              shrank(&Row::pressure_GPa) || shrank(&Row::energy))) {
    warn_cut_short();
    return;
  }
  timeline.add(row);
}

double Reading::number(std::string_view word, std::string_view what) const {
  for (const char decimal_mark : {'.', ','}) {
    if (const std::optional<double> value = text::parse_number(word, decimal_mark)) {
      return *value;
    }
  }
  lines.fail(fmt::format("{} is {}, which is not a number; did the run diverge?", what,
                         text::excerpt(word)));
}

double Reading::timestep_ps(double stated_ps) {
  const double given_ps = options.timestep_fs / 1000;
  used.timestep = true;
  if (std::abs(stated_ps - given_ps) > 1e-3 * given_ps) {
    warnings.insert(fmt::format("the file's own timestep of {:g} fs is used, and not {:g} fs",
                                1000 * stated_ps, options.timestep_fs));
  }
  if (std::isnan(stated_ps) && std::isnan(given_ps)) {
    lines.fail(
        "the file counts steps and does not show the timestep; give --timestep-fs, or the setting "
        "\"timestep_fs\"");
  }
  return std::isnan(stated_ps) ? given_ps : stated_ps;
}

double Reading::row_interval_ps() {
  if (std::isnan(options.timestep_fs)) {
    lines.fail(
        "the rows have neither a step nor a time; give the time between rows, which is the "
        "timestep times the steps between them, as --timestep-fs or the setting \"timestep_fs\"");
  }
  used.timestep = true;
  warnings.insert(
      fmt::format("the rows have neither a step nor a time, and were taken to be {:g} fs apart",
                  options.timestep_fs));
  if (std::isnan(options.run_length_ps)) {
    warnings.emplace(
        "rows with no step or time do not show where a run at the same energy was appended; if the "
        "file holds several runs, give their length as --run-length-ps, or as the setting "
        "\"run_length_ps\"");
  }
  return options.timestep_fs / 1000;
}

void Reading::warn_cut_short() {
  warnings.emplace("the file was cut short; its complete rows are used");
}

}  // namespace zmelt::traces
