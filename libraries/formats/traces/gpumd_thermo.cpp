// GPUMD's thermo.out. A row opens with T in K, the kinetic and potential energies in eV, and Pxx,
// Pyy and Pzz in GPa. It has no step; newer versions state the time between rows in a comment.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "text/fields.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

constexpr const char* continued =
    "the header repeats with no jump in the total energy, and the parts were read as one continued "
    "run; remove any part that had a thermostat";

/// With or without the shear stresses, and with an orthogonal or a triclinic box.
bool has_gpumd_width(std::size_t columns) {
  return columns >= 9 && columns <= 18 && columns % 3 == 0;
}

}  // namespace

bool is_gpumd_thermo(Head head) {
  // With no header, the mark is a second column in proportion to a first that fluctuates.
  std::vector<double> temperatures;
  std::vector<double> ratios;
  for (const std::string_view line : head) {
    if (line.starts_with("# dump_thermo ")) {
      return true;
    }
    const std::vector<std::string_view> words = text::split_words(line);
    if (words.empty() || words[0][0] == '#') {
      continue;
    }
    if (!has_gpumd_width(words.size()) || text::parse_integer(words[0])) {
      return false;
    }
    temperatures.push_back(text::parse_number(words[0]).value_or(missing));
    ratios.push_back(text::parse_number(words[1]).value_or(missing) / temperatures.back());
    if (ratios.size() == 8) {
      break;
    }
  }
  const auto is_first_ratio = [&](double ratio) { return std::abs(ratio / ratios[0] - 1) < 1e-3; };
  return ratios.size() > 1 && temperatures[0] > 0 && std::ranges::all_of(ratios, is_first_ratio);
}

void read_gpumd_thermo(Reading& reading) {
  double interval_ps = missing;
  std::size_t count = 0;
  bool has_rows = false;
  bool opens_part = true;
  std::vector<std::string_view> words;
  while (const std::optional<std::string_view> line = reading.lines.next()) {
    text::split_words(*line, words);
    if (words.size() == 4 && words[1] == "dt_output" && words[3] == "fs") {
      interval_ps = reading.number(words[2], "dt_output") / 1000;
      if (interval_ps <= 0) {
        reading.lines.fail("dt_output must be above 0");
      }
      reading.used.timestep |=
          std::abs(1000 * interval_ps / reading.options.timestep_fs - 1) < 1e-3;
    }
    if (words.size() > 1 && (words[1] == "dump_thermo" || words[1] == "dt_output")) {
      opens_part = true;
      count = 0;
    }
    if (words.empty() || words[0][0] == '#') {
      continue;
    }
    count = count > 0 ? count : std::max<std::size_t>(words.size(), 9);
    if (words.size() != count) {
      reading.lines.fail(
          fmt::format("a row of thermo.out has {} columns here, not {}", words.size(), count));
    }
    if (std::isnan(interval_ps)) {
      interval_ps = reading.row_interval_ps();
    }
    const auto value = [&](std::size_t index) { return reading.number(words[index], "a value"); };
    Row row;
    row.clock_ps = reading.timeline.last().clock_ps + interval_ps;
    row.temperature_K = reading.number(words[0], "the temperature");
    row.kinetic_energy = value(1);
    row.energy = row.kinetic_energy + value(2);
    row.pressure_GPa = (value(3) + value(4) + value(5)) / 3;
    if (std::exchange(opens_part, false)) {
      reading.timeline.announce(
          {false, "", reading.timeline.last().clock_ps, has_rows ? continued : ""});
    }
    reading.add(row);
    has_rows = true;
  }
}

}  // namespace zmelt::traces
