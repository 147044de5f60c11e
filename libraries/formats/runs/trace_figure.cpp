#include "runs/trace_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace zmelt::runs {
namespace {

std::string title_of(const Run& run) {
  if (run.source.empty()) {
    return fmt::format("T₀ = {:.6g} K, run {}", run.initial_temperature_K, run.index);
  }
  // The end of a path tells most, and a panel has room for little.
  constexpr std::size_t longest = 36;
  std::size_t start = run.source.size() - std::min(run.source.size(), longest);
  while (start < run.source.size() && (run.source[start] & 0xC0) == 0x80) {
    ++start;
  }
  return (start > 0 ? "..." : "") + run.source.substr(start);
}

Panel trace_panel(const RunRecord& record) {
  const Run& run = record.run;
  Series trace{"Temperature", Series::Style::line, {}, {}};
  // The first sample is the initial temperature, which would squash the rest.
  for (std::size_t i = 1; i < record.trace_K.size(); ++i) {
    trace.x.push_back(static_cast<double>(i) * record.trace_interval_ps);
    trace.y.push_back(record.trace_K[i]);
  }
  const double end_ps = static_cast<double>(record.trace_K.size() - 1) * record.trace_interval_ps;
  Series fit{"Fitted step", Series::Style::line, {0, end_ps}, {}};
  fit.y.assign(2, run.solid_temperature_K);
  if (run.melted) {
    fit.x.insert(fit.x.begin() + 1, 2, run.waiting_time_ps);
    fit.y.resize(4, run.liquid_temperature_K);
  }
  return {"Time (ps)", "Temperature (K)", {trace, fit}, title_of(run)};
}

}  // namespace

Figure trace_figure(const std::vector<RunRecord>& records) {
  Figure figure{"traces", "Sample runs",
                "The temperature of single runs, with the fitted plateaus. The drop is the melt."};
  figure.columns = 2;
  figure.role = Figure::Role::diagnostic;
  std::vector<const RunRecord*> melts;
  const RunRecord* unmelted = nullptr;
  for (const RunRecord& record : records) {
    if (record.trace_K.size() < 2 || std::isnan(record.run.solid_temperature_K)) {
      continue;
    }
    if (record.run.melted) {
      melts.push_back(&record);
    } else {
      unmelted = &record;
    }
  }
  if (unmelted != nullptr) {
    figure.panels.push_back(trace_panel(*unmelted));
  }
  const std::size_t shown = std::min(melts.size(), 4 - figure.panels.size());
  for (std::size_t i = 0; i < shown; ++i) {
    figure.panels.push_back(trace_panel(*melts[i * melts.size() / shown]));
  }
  return figure;
}

}  // namespace zmelt::runs
