// The samples of one run, in bounded memory.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt::traces {

/// When it is full, neighbouring samples are averaged in pairs. That keeps the plateaus' means, and
/// places a step to 2 parts in a million of the window.
class History {
 public:
  static constexpr std::size_t most_samples = (std::size_t{1} << 20) - 1;

  void add(double at_ps, double sample_K, double sample_GPa);
  void add_energy(double energy_eV);
  /// Forgets the samples from `from_ps` on.
  void rewind(double from_ps);
  /// Takes in the last samples, and makes times count from `origin_ps`.
  void close(double origin_ps);

  /// Both are `missing` if no sample had an energy.
  double mean_energy_eV() const { return first_energy_eV + energy_sum_ / energies_; }
  double energy_spread_eV() const;

  std::vector<double> time_ps;
  std::vector<double> temperature_K;
  std::vector<double> pressure_GPa;
  /// The time of the last sample.
  double end_ps = 0;
  double first_energy_eV = missing;
  /// Whether the first sample is the state that the run was started in.
  bool starts_at_start = false;
  /// What kept its energy from being constant; empty if nothing is known to have.
  std::string thermostat;

 private:
  struct Block {
    double time_ps = 0;
    double temperature_K = 0;
    double pressure_GPa = 0;
    double samples = 0;
  };

  void flush();

  Block block_;
  double block_samples_ = 1;
  /// Of the deviations from the first energy.
  double energy_sum_ = 0;
  double energy_squares_ = 0;
  double energies_ = 0;
};

}  // namespace zmelt::traces
