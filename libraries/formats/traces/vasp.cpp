// VASP's OSZICAR, standard output and OUTCAR. In the first two, each ionic step has a line
//
//     12 T=  1873. E= -.13382154E+04 F= -.13401522E+04 E0= ... EK= ... SP= ... SK= ...
//
// in which E is the total energy, and SP and SK are the Nosé thermostat's. OUTCAR has the same on
// several lines, of which ETOTAL's is the last. It also has the timestep and the pressure.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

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

double number_of(std::string_view line, std::string_view key) {
  return text::parse_number(field_of(line, key)).value_or(missing);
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

class VaspReader {
 public:
  explicit VaspReader(Reading& reading)
      : reading_(reading), jobs_(reading), clock_ps_(reading.timeline.last().clock_ps) {}

  void read() {
    while (const std::optional<std::string_view> line = reading_.lines.next()) {
      if (const std::string_view step = ionic_step(*line); !step.empty()) {
        read_step_line(*line, step);
      } else {
        read_outcar_line(text::trim(*line));
      }
    }
    jobs_.flush();
  }

 private:
  void read_step_line(std::string_view line, std::string_view step) {
    row_.step = text::parse_number(step).value_or(missing);
    if (std::isnan(row_.step) && std::isnan(stride_)) {
      reading_.warnings.emplace("the first steps have no numbers, and were taken to be one apart");
    }
    read_temperature(field_of(line, " T="));
    if (line.find(" F=") == line.npos) {
      reading_.warn_cut_short();
      return;
    }
    row_.energy = number_of(line, " E=");
    row_.kinetic_energy = number_of(line, " EK=");
    has_thermostat_ = std::abs(number_of(line, " SK=")) > 0;
    add_row();
  }

  void read_outcar_line(std::string_view line) {
    if (line.starts_with("vasp.")) {
      last_step_ = 0;
      stride_ = stated_timestep_ps_ = missing;
      skips_steps_ = false;
    } else if (line.starts_with("POTIM") && number_of(line, "=") > 0) {
      stated_timestep_ps_ = number_of(line, "=") / 1000;
    } else if (line.starts_with("ML_OUTBLOCK")) {
      skips_steps_ = number_of(line, "=") > 1;
    } else if (line.starts_with("---") &&
               (line.find(" Iteration") != line.npos || line.find(" Ionic step") != line.npos)) {
      // "--- Iteration 12( 3) ---" or "--- Ionic step 12 ---"
      const std::string_view rest = line.substr(line.find_last_of("np") + 1);
      row_.step = text::parse_number(text::trim(rest.substr(0, rest.find_first_of("(-"))))
                      .value_or(missing);
    } else if (line.starts_with("total pressure")) {
      row_.pressure_GPa = number_of(line, "=") / 10;
    } else if (line.starts_with("nose kinetic")) {
      has_thermostat_ = std::abs(number_of(line, "=")) > 0;
    } else if (line.starts_with("kin") && line.find(" EKIN") != line.npos) {
      row_.kinetic_energy =
          line.starts_with("kinetic") ? number_of(line, "=") : row_.kinetic_energy;
      if (line.find("(temperature") != line.npos) {
        read_temperature(field_of(line, "(temperature"));
      }
    } else if (line.starts_with("total energy ") && line.find("ETOTAL") != line.npos) {
      if (skips_steps_ && std::isnan(row_.step) && std::isnan(stride_)) {
        reading_.lines.fail(
            "ML_OUTBLOCK leaves steps out, and this file does not number those that it has; use "
            "the OSZICAR");
      }
      row_.energy = line.ends_with("eV") ? number_of(line, "=") : missing;
      add_row();
    }
  }

  void read_temperature(std::string_view word) {
    if (word.starts_with('*')) {
      reading_.lines.fail(
          fmt::format("the temperature overflows from step {}: the run diverged", step()));
    }
    row_.temperature_K = reading_.number(word, "the temperature");
  }

  /// A step that has no number, or one too wide for its field, is as far on as the last one was.
  double step() const {
    return std::isnan(row_.step) ? last_step_ + (stride_ > 0 ? stride_ : 1) : row_.step;
  }

  void add_row() {
    // Each job counts from 1, and goes on from the positions that the last one left.
    const double now = step();
    last_step_ = now <= last_step_ ? 0 : last_step_;
    stride_ = now - last_step_;
    row_.step = missing;
    row_.clock_ps = clock_ps_ + stride_ * reading_.timestep_ps(stated_timestep_ps_);
    if (last_step_ == 0) {
      jobs_.open(row_, clock_ps_, has_thermostat_);
    } else {
      jobs_.add(row_, has_thermostat_);
    }
    clock_ps_ = std::exchange(row_, {}).clock_ps;
    last_step_ = now;
  }

  Reading& reading_;
  Jobs jobs_;
  Row row_;
  bool has_thermostat_ = false;
  double clock_ps_;
  double last_step_ = 0;
  double stride_ = missing;
  double stated_timestep_ps_ = missing;
  bool skips_steps_ = false;
};

}  // namespace

bool is_vasp_output(Head head) {
  return std::ranges::any_of(head, [](std::string_view line) {
    return (!ionic_step(line).empty() && line.find(" E=") != line.npos) ||
           (line.find(" d eps ") != line.npos && line.find(" ncg ") != line.npos) ||
           (line.starts_with(" vasp.") && line.find_first_of("456789") == 6) ||
           line.find(" EKIN_LAT=") != line.npos;
  });
}

void read_vasp_output(Reading& reading) { VaspReader(reading).read(); }

}  // namespace zmelt::traces
