// VASP's OSZICAR or standard output. Among the electronic steps, each ionic step has a line
//
//     12 T=  1873. E= -.13382154E+04 F= -.13401522E+04 E0= ... EK= ... SP= ... SK= ...
//
// in which E is the total energy, and SP and SK are the Nosé thermostat's.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "text/fields.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

/// A value may fill its field, and then it touches the "=".
std::string_view field_of(std::string_view line, std::string_view key) {
  const std::size_t at = line.find(key);
  const std::string_view rest = at == line.npos ? "" : text::trim(line.substr(at + key.size()));
  return rest.substr(0, rest.find_first_of(" \t"));
}

/// What stands before the temperature, if that is a step or the asterisks of one that overflows.
std::string_view ionic_step(std::string_view line) {
  const std::size_t at = line.find(" T=");
  const std::string_view step = at == line.npos ? "" : text::trim(line.substr(0, at));
  return step.find_first_not_of("0123456789*") == step.npos ? step : "";
}

bool has_thermostat(std::string_view line) {
  return text::parse_number(field_of(line, " SK=")).value_or(0) != 0;
}

/// Announces each job to the timeline. A thermostat may start at rest, so a job's first row waits
/// until the second shows whether there is one.
class Jobs {
 public:
  explicit Jobs(Reading& reading) : reading_(reading) {}

  void open(const Row& row, double start_ps, bool thermostat) {
    flush();
    const char* warning = "the steps count from 1 again, and were read as one continued run";
    part_ = {false, "", start_ps, std::isnan(part_.start_ps) ? "" : warning};
    thermostat_ = thermostat;
    first_ = row;
  }

  void add(const Row& row, bool thermostat) {
    thermostat_ |= thermostat;
    flush();
    if (thermostat_ && part_.thermostat.empty()) {
      part_.start_ps = reading_.timeline.last().clock_ps;
      announce();
    }
    reading_.add(row);
  }

  void flush() {
    if (first_) {
      announce();
      reading_.add(*first_);
      first_.reset();
    }
  }

 private:
  void announce() {
    part_.thermostat = thermostat_ ? "SK is not 0" : "";
    reading_.timeline.announce(part_);
  }

  Reading& reading_;
  Part part_;
  bool thermostat_ = false;
  std::optional<Row> first_;
};

}  // namespace

bool is_oszicar(Head head) {
  return std::ranges::any_of(head, [](std::string_view line) {
    return (!ionic_step(line).empty() && line.find(" E=") != line.npos) ||
           (line.find(" d eps ") != line.npos && line.find(" ncg ") != line.npos);
  });
}

void read_oszicar(Reading& reading) {
  Jobs jobs(reading);
  double clock_ps = reading.timeline.last().clock_ps;
  double last_step = 0;
  while (const std::optional<std::string_view> line = reading.lines.next()) {
    const std::string_view counted = ionic_step(*line);
    if (counted.empty()) {
      continue;
    }
    const double step = text::parse_number(counted).value_or(last_step + 1);
    const double timestep_ps = reading.timestep_ps(missing);
    const std::string_view temperature = field_of(*line, " T=");
    if (temperature.starts_with('*')) {
      reading.lines.fail(
          fmt::format("the temperature overflows from step {}: the run diverged", step));
    }
    if (line->find(" F=") == line->npos) {
      reading.warn_cut_short();
      continue;
    }
    // Each job counts from 1, and goes on from the positions that the last one left.
    const bool counts_again = step <= last_step;
    Row row;
    row.clock_ps = clock_ps + (counts_again ? 1 : step - last_step) * timestep_ps;
    row.temperature_K = reading.number(temperature, "the temperature");
    row.energy_eV = text::parse_number(field_of(*line, " E=")).value_or(missing);
    if (counts_again || last_step == 0) {
      jobs.open(row, clock_ps, has_thermostat(*line));
    } else {
      jobs.add(row, has_thermostat(*line));
    }
    clock_ps = row.clock_ps;
    last_step = step;
  }
  jobs.flush();
}

}  // namespace zmelt::traces
