#include "traces/trace_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "runs/order.hpp"
#include "text/fields.hpp"
#include "text/table_reader.hpp"
#include "traces/conservation.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

struct Format {
  std::string_view name;
  bool (*recognises)(Head);
  void (*read)(Reading&);
};

/// How a line opens in files that are no traces, though parts of them would pass for a table.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> other_output = {{
    {"CP2K| ", "this is CP2K's main output; give the run's .ener file"},
    {":-) GROMACS", "this is a GROMACS log; give the .xvg file that `gmx energy` writes"},
    {"ITEM: TIMESTEP", "this is a LAMMPS dump; give the run's log"},
}};

Format format_of(text::LineReader& lines) {
  constexpr std::array<Format, 4> programs = {{
      {"a LAMMPS log", is_lammps_log, read_lammps_log},
      {"a GROMACS .xvg file", is_xvg, read_xvg},
      {"VASP's output", is_vasp_output, read_vasp_output},
      {"a GPUMD thermo.out", is_gpumd_thermo, read_gpumd_thermo},
  }};
  const auto head = text::split_lines(lines.peek(text::TableReader::head_bytes));
  const auto found =
      std::ranges::find_if(programs, [&](const Format& each) { return each.recognises(head); });
  for (std::size_t i = 0; found == programs.end() && i < head.size(); ++i) {
    for (const auto& [mark, advice] : other_output) {
      if (text::trim(head[i]).starts_with(mark)) {
        lines.fail_at(i + 1, advice);
      }
    }
  }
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
  const double to_eV = history.energy_is_in_eV ? 1 : missing;
  const auto [mean, spread] = history.energy_moments();
  TracedRun traced = {{}, mean * to_eV, spread * to_eV, history.disturbance.empty()};
  traced.record.run = {
      shows_start ? to_digits(history.temperature_K[0], 6) : missing,
      runs::unnumbered,
      found.melted,
      to_digits(found.waiting_time_ps, 10),
      to_digits(history.end_ps, 10),
      to_digits(found.solid_temperature_K, 8),
      to_digits(found.liquid_temperature_K, 8),
      to_digits(
          (shows_start && std::isfinite(history.energy[0]) ? history.energy[0] : mean) * to_eV, 10),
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
      timeline_([this](const History& history) { split_by_length(history); }, warnings_) {}

void TraceReader::read(text::LineReader& lines) {
  lines.accept_cut_short();
  Reading reading = {lines, options_, timeline_, warnings_, used_, script_};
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

void TraceReader::split_by_length(const History& history) {
  const double length_ps = options_.run_length_ps;
  if (std::isnan(length_ps)) {
    split(history);
    return;
  }
  const std::vector<double>& times = history.time_ps;
  const auto run_of = [&](std::size_t row) {
    return std::max(std::ceil(times[row] / length_ps - 1e-6) - 1, 0.0);
  };
  for (std::size_t begin = 0, end = 1; end <= times.size(); ++end) {
    if (end == times.size() || run_of(end) != run_of(begin)) {
      split(history.slice(begin, end, run_of(begin) * length_ps));
      begin = end;
    }
  }
}

void TraceReader::split(const History& history) {
  std::vector<Stretch> stretches =
      history.disturbance.empty() ? split_by_energy(history) : std::vector<Stretch>(1);
  if (stretches.size() == 1 && stretches[0].conserves_energy) {
    judge(history);
    return;
  }
  stretches.push_back({history.time_ps.size()});
  for (std::size_t i = 0; i + 1 < stretches.size(); ++i) {
    History part =
        history.slice(stretches[i].begin, stretches[i + 1].begin, stretches[i].origin_ps);
    part.disturbance = stretches[i].conserves_energy ? "" : "a thermostat, a barostat or a drift";
    // A slice has no joins, so this goes one level deep.
    history.joins_ps.empty() ? judge(part) : split(part);
  }
}

void TraceReader::judge(const History& history) {
  if (history.time_ps.size() < 2) {
    return;
  }
  thermostat_ = history.disturbance.empty() ? thermostat_ : history.disturbance;
  Detection found;
  try {
    found = detector_.detect(
        {history.time_ps, history.temperature_K, history.pressure_GPa, {}, {}, history.end_ps});
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    refusal_ = error.what();
    refused_free_run_ |= history.disturbance.empty();
    return;
  }
  if (history.disturbance.empty()) {
    warn_of_changes(history, warnings_);
  } else {
    found.melted = false;
    found.waiting_time_ps = found.liquid_temperature_K = found.liquid_pressure_GPa = missing;
  }
  if (found.solid_temperature_K < 10 && !used_.epsilon) {
    warnings_.emplace(
        "the temperature is below 10 K; if it is in reduced or atomic units, give the size of that "
        "unit as --epsilon-K");
  }
  std::vector<TracedRun>& kind = history.disturbance.empty() ? free_runs_ : thermostatted_runs_;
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
  warn_of_unused(options_, used_, warnings_);
  if (refused_free_run_) {
    warnings_.insert("a part was left out, since " + refusal_);
  }
  if (!thermostat_.empty()) {
    warnings_.insert(fmt::format(
        fmt::runtime(any_free ? "the part whose total energy is not conserved ({}) was left out"
                              : "the total energy is not conserved ({}), but the Z-method needs "
                                "constant energy, so no melt is taken from this run"),
        thermostat_));
  }
  std::vector<TracedRun> found = std::move(any_free ? free_runs_ : thermostatted_runs_);
  if (found.size() > 1 && std::isnan(options_.run_length_ps)) {
    warnings_.insert(
        fmt::format("a run starts afresh {} times, with new velocities, another energy or at time "
                    "0; each start counts as a run",
                    found.size()));
  }
  return found;
}

}  // namespace zmelt::traces
