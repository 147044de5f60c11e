// What the tests of traces share.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/support.hpp"
#include "traces/trace_reader.hpp"

namespace zmelt::test {

struct Imported {
  std::vector<Run> runs;
  std::string warnings;

  const Run& only() const {
    REQUIRE(runs.size() == 1);
    return runs[0];
  }
};

inline Imported import_trace(const std::string& contents, const traces::Options& options = {}) {
  static const auto detector = create<Detector>(R"("step")");
  traces::TraceReader reader(options, *detector);
  text::LineReader lines("trace", contents);
  reader.read(lines);
  Imported imported;
  for (const traces::TracedRun& traced : reader.finish()) {
    imported.runs.push_back(traced.record.run);
  }
  for (const std::string& warning : reader.warnings()) {
    imported.warnings += warning + "\n";
  }
  return imported;
}

inline std::string fixture(const std::string& name) {
  return read_file(source_path("tests/data/traces/" + name));
}

/// Rows `first` to `last` of a run that starts at 2000 K, is sampled every 20 steps of 1 fs, and
/// drops from about 1000 K to 850 K at 1.01 ps. `layout` places the step {0}, the time in ps {1},
/// the temperature {2}, the row's number {3}, and kinetic and potential energies {4} and {5}.
inline std::string rows(const std::string& layout, int first = 0, int last = 100) {
  std::string text;
  for (int i = first; i <= last; ++i) {
    const double temperature_K = i == 0 ? 2000 : (i <= 50 ? 1000 : 850) + 2 * std::sin(2.4 * i);
    text += fmt::format(fmt::runtime(layout), 20 * i, 0.02 * i, temperature_K, i,
                        temperature_K / 50, -81.5 - temperature_K / 50);
  }
  return text;
}

inline void check_melt(const Run& run, double window_ps = 2) {
  CHECK(run.melted);
  CHECK(run.waiting_time_ps == Approx(1.01));
  CHECK(run.window_ps == Approx(window_ps));
  CHECK(run.solid_temperature_K == Approx(1000).margin(0.5));
  CHECK(run.liquid_temperature_K == Approx(850).margin(0.5));
}

}  // namespace zmelt::test
