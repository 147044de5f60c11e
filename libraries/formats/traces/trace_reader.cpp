#include "traces/trace_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "runs/order.hpp"
#include "text/fields.hpp"
#include "text/table_reader.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

struct Format {
  std::string_view name;
  bool (*recognises)(Head);
  void (*read)(Reading&);
};

Format format_of(text::LineReader& lines) {
  constexpr std::array<Format, 4> programs = {{
      {"a LAMMPS log", is_lammps_log, read_lammps_log},
      {"a GROMACS .xvg file", is_xvg, read_xvg},
      {"a VASP OSZICAR", is_oszicar, read_oszicar},
      {"a GPUMD thermo.out", is_gpumd_thermo, read_gpumd_thermo},
  }};
  const auto head = text::split_lines(lines.peek(text::TableReader::head_bytes));
  const auto found =
      std::ranges::find_if(programs, [&](const Format& each) { return each.recognises(head); });
  return found != programs.end() ? *found : Format{"", nullptr, read_trace_table};
}

/// Programs print one temperature to different precisions, and equal values must come out equal.
double to_digits(double value, int digits) {
  return text::parse_number(fmt::format("{:.{}g}", value, digits)).value_or(missing);
}

void keep_thinned_trace(const History& history, RunRecord& record) {
  const std::size_t intervals = std::min<std::size_t>(history.time_ps.size() - 1, 600);
  record.trace_interval_ps = history.end_ps / static_cast<double>(intervals);
  for (std::size_t i = 0; i <= intervals; ++i) {
    const double at_ps = static_cast<double>(i) * record.trace_interval_ps * (1 - 1e-9);
    const auto next = std::lower_bound(history.time_ps.begin(), history.time_ps.end() - 1, at_ps);
    record.trace_K.push_back(static_cast<float>(
        history.temperature_K[static_cast<std::size_t>(next - history.time_ps.begin())]));
  }
}

TracedRun traced_run(const History& history, const Detection& found) {
  const bool shows_start = history.starts_at_start && history.temperature_K[0] > 0;
  TracedRun traced = {{}, history.mean_energy_eV(), history.energy_spread_eV()};
  traced.record.run = {shows_start ? to_digits(history.temperature_K[0], 6) : missing,
                       runs::unnumbered,
                       found.melted,
                       to_digits(found.waiting_time_ps, 10),
                       to_digits(history.end_ps, 10),
                       to_digits(found.solid_temperature_K, 8),
                       to_digits(found.liquid_temperature_K, 8),
                       to_digits(shows_start ? history.first_energy_eV : traced.mean_energy_eV, 10),
                       to_digits(found.solid_pressure_GPa, 8),
                       to_digits(found.liquid_pressure_GPa, 8)};
  keep_thinned_trace(history, traced.record);
  return traced;
}

}  // namespace

std::string_view program_format(text::LineReader& lines) { return format_of(lines).name; }

bool is_trace(text::LineReader& lines, const Options& options) {
  return !program_format(lines).empty() || is_trace_table(lines, options);
}

TraceReader::TraceReader(Options options, const Detector& detector)
    : options_(std::move(options)),
      detector_(detector),
      timeline_([this](const History& history) { judge(history); }, warnings_) {}

void TraceReader::read(text::LineReader& lines) {
  lines.accept_cut_short();
  Reading reading = {lines, options_, timeline_, warnings_, script_};
  try {
    format_of(lines).read(reading);
  } catch (const InputError&) {
    // Whatever is wrong with a line that was never ended, the program was stopped while writing it.
    if (lines.line_ended() || !timeline_.started() || reading.read_to_end) {
      throw;
    }
    reading.warn_cut_short();
  }
  if (lines.cut_short()) {
    reading.warn_cut_short();
  }
  end_ = fmt::format("{}: line {}", lines.name(), std::max<std::size_t>(lines.line_number(), 1));
}

void TraceReader::judge(const History& history) {
  if (history.time_ps.size() < 2) {
    return;
  }
  thermostat_ = history.thermostat.empty() ? thermostat_ : history.thermostat;
  Detection found;
  try {
    found = detector_.detect(
        {history.time_ps, history.temperature_K, history.pressure_GPa, {}, {}, history.end_ps});
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    refusal_ = error.what();
    refused_free_run_ |= history.thermostat.empty();
    return;
  }
  std::vector<TracedRun>& kind = history.thermostat.empty() ? free_runs_ : thermostatted_runs_;
  kind.push_back(traced_run(history, found));
  if (kind.size() > most_kept_traces) {
    kind.back().record.trace_K = std::vector<float>();
  }
}

std::vector<TracedRun> TraceReader::finish() {
  timeline_.finish();
  const bool any_free = !free_runs_.empty();
  if (!any_free && thermostatted_runs_.empty()) {
    throw InputError(fmt::format("{}: {}", end_, refusal_));
  }
  if (refused_free_run_) {
    warnings_.insert("a part was left out, since " + refusal_);
  }
  if (!thermostat_.empty()) {
    warnings_.insert(fmt::format(
        fmt::runtime(any_free ? "the part with a thermostat or barostat ({}) was left out"
                              : "the run has a thermostat or barostat ({}), but the Z method needs "
                                "constant energy"),
        thermostat_));
  }
  std::vector<TracedRun> found = std::move(any_free ? free_runs_ : thermostatted_runs_);
  if (found.size() > 1) {
    warnings_.insert(
        fmt::format("a run starts afresh {} times, with new velocities, another energy or at time "
                    "0; each start counts as a run",
                    found.size()));
  }
  return found;
}

}  // namespace zmelt::traces
