#include "traces/timeline.hpp"

#include <cmath>

namespace zmelt::traces {
namespace {

bool is_at_zero(const Row& row) { return std::isnan(row.step) ? row.clock_ps == 0 : row.step == 0; }

/// Beyond what printing and restarting do to an energy.
bool energies_differ(const Row& a, const Row& b) {
  return std::abs(a.energy - b.energy) > 1e-4 * std::abs(b.energy);
}

bool temperatures_differ(const Row& a, const Row& b, double share) {
  return std::abs(a.temperature_K - b.temperature_K) > share * a.temperature_K;
}

}  // namespace

bool Timeline::energy_jumps(const Row& row) const {
  // A few rows say little of the usual change, so the margin starts wide.
  const double usual = std::sqrt(energy_change_squares_ / energy_changes_);
  return energies_differ(row, last_) &&
         std::abs(row.energy - last_.energy) > 5 * (1 + 20 / energy_changes_) * usual;
}

bool Timeline::has_new_velocities(const Row& row, bool announced) const {
  if (temperatures_differ(row, last_, 0.2)) {
    return true;
  }
  // A new part repeats the very step. In a table, the rows may only round to one time.
  if (!announced) {
    return energy_jumps(row);
  }
  return std::isnan(row.energy + last_.energy) ? temperatures_differ(row, last_, 1e-3)
                                               : energies_differ(row, last_);
}

void Timeline::add(const Row& row) {
  if (started() && !announced_ && row.clock_ps > last_.clock_ps) {
    timestep_ps_ = (row.clock_ps - last_.clock_ps) / (row.step - last_.step);
    append(row);
    return;
  }
  const bool announced = announced_.has_value();
  const Part part = std::exchange(announced_, {}).value_or(Part{false, run_.disturbance});
  if (started() && announced && run_.joins_ps.size() < History::most_samples) {
    run_.joins_ps.push_back(run_.end_ps);
  }
  if (started() && !std::isnan(part.start_ps)) {
    follow(row, part);
  } else if (started()) {
    join(row, part, announced);
  } else {
    begin(row, part, part.new_velocities || is_at_zero(row));
  }
}

void Timeline::join(const Row& row, const Part& part, bool announced) {
  // A continued run prints the state that it was left in, whatever has happened to the clock.
  const bool same_state = !temperatures_differ(row, last_, 1e-6);
  if (part.new_velocities || part.thermostat.empty() != run_.disturbance.empty()) {
    const bool not_yet_run = run_.starts_at_start && run_.time_ps.size() == 1;
    begin(row, part, part.new_velocities || (same_state ? not_yet_run : is_at_zero(row)));
    return;
  }
  if (same_state) {
    offset_ps_ = run_.end_ps - row.clock_ps;
    last_ = row;
    return;
  }
  // Steps come first: a restart keeps their count, but not always the time.
  const double by_steps_ps = run_.end_ps + (row.step - last_.step) * timestep_ps_;
  const double time_ps = std::isfinite(by_steps_ps) ? by_steps_ps : row.clock_ps + offset_ps_;
  const double rounding_ps = 1e-9 * std::abs(run_.end_ps);
  const bool same_time = std::abs(time_ps - run_.end_ps) <= rounding_ps;
  const bool reheated = same_time && has_new_velocities(row, announced);
  // A restart from a checkpoint undoes the drift since then, which the spread allows for.
  const bool other_energy = run_.disturbance.empty() && energy_jumps(row) &&
                            std::abs(row.energy - last_.energy) > 5 * run_.energy_moments().second;
  if (reheated || other_energy || is_at_zero(row) ||
      time_ps <= run_.time_ps.front() + rounding_ps) {
    begin(row, part, reheated || is_at_zero(row));
    return;
  }
  if (time_ps < run_.end_ps - rounding_ps) {
    warnings_.emplace("the time goes back, as after a restart, so later rows replace earlier ones");
  } else if (same_time && temperatures_differ(row, last_, 1e-3)) {
    warnings_.emplace(
        "a time repeats with another temperature, and the later row is used; if a new run starts "
        "there, split the file");
  }
  run_.rewind(time_ps - rounding_ps);
  offset_ps_ = time_ps - row.clock_ps;
  append(row);
}

void Timeline::follow(const Row& row, const Part& part) {
  const bool free = part.thermostat.empty();
  if (free != run_.disturbance.empty() || (free && energy_jumps(row))) {
    begin(row, part, false);
    return;
  }
  if (!part.if_continued.empty()) {
    warnings_.insert(part.if_continued);
  }
  append(row);
}

void Timeline::begin(const Row& row, const Part& part, bool at_start) {
  const bool follows_another = started();
  finish();
  beginning_seen_ = at_start || follows_another;
  run_.starts_at_start = at_start;
  run_.disturbance = part.thermostat;
  offset_ps_ = std::isnan(part.start_ps) ? 0 : -part.start_ps;
  first_interval_ps_ = missing;
  energy_changes_ = energy_change_squares_ = 0;
  append(row);
}

void Timeline::append(const Row& row) {
  const double time_ps = row.clock_ps + offset_ps_;
  if (started() && std::isnan(first_interval_ps_)) {
    first_interval_ps_ = time_ps - run_.end_ps;
  }
  if (const double change = row.energy - last_.energy; started() && std::isfinite(change)) {
    ++energy_changes_;
    energy_change_squares_ += change * change;
  }
  run_.add(time_ps, row.temperature_K, row.pressure_GPa, row.energy);
  run_.energy_is_in_eV &= row.energy_is_in_eV || std::isnan(row.energy);
  if (std::isnan(run_.kinetic_energy_per_K) && row.kinetic_energy > 0 && row.temperature_K > 0) {
    run_.kinetic_energy_per_K = row.kinetic_energy / row.temperature_K;
  }
  last_ = row;
}

void Timeline::finish() {
  if (!started()) {
    return;
  }
  // Many programs print their first row one interval after the start.
  const double first_ps = run_.time_ps.front();
  const bool from_zero =
      !run_.starts_at_start && first_ps > 0 && first_ps < 1.001 * first_interval_ps_;
  if (!from_zero && !beginning_seen_ && first_interval_ps_ > 0) {
    warnings_.emplace(
        "the first row is not at time 0, and times count from it; if the file continues another, "
        "set \"join\"");
  }
  run_.close(from_zero ? 0 : first_ps);
  sink_(run_);
  run_ = {};
}

}  // namespace zmelt::traces
