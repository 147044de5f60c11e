// The samples of one run, in bounded memory.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt::traces {

/// When it is full, neighbouring samples are averaged in pairs. That keeps the plateaus' means, and
/// places a step to 2 parts in a million of the window.
class History {
 public:
  static constexpr std::size_t most_samples = (std::size_t{1} << 20) - 1;

  /// The energy is in the file's own unit, if `energy_is_in_eV` is false.
  void add(double at_ps, double sample_K, double sample_GPa, double sample_energy = missing);
  /// Forgets the samples from `from_ps` on.
  void rewind(double from_ps);
  /// Takes in the last samples, and makes times count from `origin_ps`.
  void close(double origin_ps);

  /// The samples from `begin` up to `end`, with times that count from `origin_ps`.
  History slice(std::size_t begin, std::size_t end, double origin_ps) const;
  /// The mean and the standard deviation. Both are `missing` if no sample has an energy.
  std::pair<double, double> energy_moments() const;

  std::vector<double> time_ps;
  std::vector<double> temperature_K;
  std::vector<double> pressure_GPa;
  std::vector<double> energy;
  bool energy_is_in_eV = true;
  /// The kinetic energy over the temperature, if the file gives both.
  double kinetic_energy_per_K = missing;
  /// The time of the last sample.
  double end_ps = 0;
  /// The times at which one command or job ended, and the next went on from there. They rise.
  std::vector<double> joins_ps;
  /// Whether the first sample is the state that the run was started in.
  bool starts_at_start = false;
  /// What kept its energy from being constant, such as a thermostat; empty if nothing did.
  std::string disturbance;

 private:
  std::array<std::vector<double>*, 4> series() {
    return {&time_ps, &temperature_K, &pressure_GPa, &energy};
  }
  void flush();

  /// Of the samples that are not yet stored, in the order of `series`.
  std::array<double, 4> sums_ = {};
  double summed_ = 0;
  double block_samples_ = 1;
};

}  // namespace zmelt::traces
